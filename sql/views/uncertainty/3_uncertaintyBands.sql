-- Each run's band, by process and in all, which has no processID. Most of the spreads behind it are assumptions.
SELECT MOVESRunID, pollutantID, processID, central, p05, p50, p95, yearID, pollutant, process, massUnits, period
FROM drawBand
WHERE againstRunID IS NULL AND NOT isBrokenDown
