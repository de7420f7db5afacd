-- The stored sets that a run uses for some counties in one year. County 0 serves those with no entry of their own.
SELECT countyID, inputName, setID, tableName, digest
FROM runInput
JOIN inputSet USING (setID)
WHERE MOVESRunID = $run AND yearID = $year AND list_contains($counties, countyID)
