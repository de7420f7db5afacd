-- The band of a run less another, on the same draws, and the share of the draws in which it is the lower.
SELECT
    MOVESRunID, againstRunID, pollutantID, processID, central, p05, p50, p95, chanceOfSaving,
    yearID, pollutant, process, massUnits, period
FROM drawBand
WHERE againstRunID IS NOT NULL AND NOT isBrokenDown
