-- The months of some counties that an unfinished run has stored.
SELECT countyID, monthID
FROM results.runUnit
WHERE MOVESRunID = $run AND yearID = $year AND list_contains($counties, countyID)
