-- The names of a run's counties, as the run kept them. County 0 serves those with no entry of their own.
SELECT countyID, any_value(countyName)
FROM runInput
JOIN used.county USING (setID)
WHERE MOVESRunID = $run AND inputName = 'county'
GROUP BY countyID
