-- Totals for one real day of each type, by county, month, pollutant and process, whatever a run's breakdown.
SELECT
    MOVESRunID, yearID, monthID, dayID, if(dayID = 5, 'weekday', 'weekend day') AS day, countyID,
    pollutantID, pollutantName AS pollutant, processID, processName AS process,
    grams, grams / @grams_per_ton AS tons, daysInMonth, coalesce(c.countyName, loaded.countyName) AS county, stateName AS state
FROM results.runTotal
JOIN results.runCalendar USING (MOVESRunID, yearID, monthID, dayID, countyID)
LEFT JOIN county AS c USING (countyID)
LEFT JOIN (SELECT countyID, min(countyName) AS countyName FROM inputs.county GROUP BY countyID) AS loaded USING (countyID)
LEFT JOIN state ON state.stateID = countyID // 1000
LEFT JOIN pollutant USING (pollutantID)
LEFT JOIN emissionProcess USING (processID)
WHERE MOVESRunID IN (SELECT MOVESRunID FROM movesRun)
