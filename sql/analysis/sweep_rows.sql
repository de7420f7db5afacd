-- A sweep's results, with their units.
SELECT sweepOutput.*, massUnits
FROM sweepOutput
JOIN movesRun USING (MOVESRunID)
WHERE MOVESRunID = $run
ORDER BY pointID, sweepOutput.rowid
