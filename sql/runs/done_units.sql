-- The county-months of one year that an unfinished run has stored.
SELECT countyID, monthID FROM results.runUnit WHERE MOVESRunID = $run AND yearID = $year
