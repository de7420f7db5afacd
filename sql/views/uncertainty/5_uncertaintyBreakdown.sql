-- The bands by the columns of --by: each run's own, and with againstRunID those of the difference.
SELECT * EXCLUDE (isBrokenDown) REPLACE (if(againstRunID IS NULL, NULL, chanceOfSaving) AS chanceOfSaving)
FROM drawBand
WHERE isBrokenDown AND MOVESRunID IN (SELECT MOVESRunID FROM results.uncertainty WHERE breakdown IS NOT NULL)
