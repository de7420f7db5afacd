-- The county-month of a run that has the most of a pollutant.
SELECT countyID, yearID, monthID
FROM results.runTotal
WHERE MOVESRunID = $run AND pollutantID = $pollutant
GROUP BY countyID, yearID, monthID
ORDER BY sum(grams) DESC, countyID, yearID, monthID
LIMIT 1
