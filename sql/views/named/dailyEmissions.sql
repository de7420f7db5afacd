-- Totals for one real day of each type, by county, month, pollutant and process, whatever a run's breakdown.
SELECT
    MOVESRunID, yearID, monthID, dayID, if(dayID = 5, 'weekday', 'weekend day') AS day, countyID,
    pollutantID, pollutantName AS pollutant, processID, processName AS process,
    grams, grams / 907185 AS tons, daysInMonth
FROM results.runTotal
JOIN results.runCalendar USING (MOVESRunID, yearID, monthID, dayID, countyID)
LEFT JOIN pollutant USING (pollutantID)
LEFT JOIN emissionProcess USING (processID)
WHERE MOVESRunID IN (SELECT MOVESRunID FROM movesRun)
