-- The run's own figure and the percentiles of its draws, for each row of drawTotal.
SELECT
    total.* EXCLUDE (drawID, emissionQuant), pollutantName AS pollutant, processName AS process, massUnits, period,
    max(emissionQuant) FILTER (drawID = 0) AS central,
    quantile_cont(emissionQuant, 0.05) FILTER (drawID > 0) AS p05,
    quantile_cont(emissionQuant, 0.5) FILTER (drawID > 0) AS p50,
    quantile_cont(emissionQuant, 0.95) FILTER (drawID > 0) AS p95,
    avg((emissionQuant < 0)::INT) FILTER (drawID > 0) AS chanceOfSaving
FROM drawTotal AS total
JOIN (SELECT MOVESRunID, massUnits, period FROM results.run JOIN results.uncertainty USING (MOVESRunID)) USING (MOVESRunID)
LEFT JOIN pollutant USING (pollutantID)
LEFT JOIN emissionProcess USING (processID)
GROUP BY ALL
