-- A run's grams by day type, process and pollutant: on one real day of each month, and on all such days.
SELECT dayID, processID, pollutantID, sum(grams) AS onOneDay, sum(grams * daysInMonth) AS onAllDays
FROM results.runTotal
JOIN results.runCalendar USING (MOVESRunID, yearID, monthID, dayID, countyID)
WHERE MOVESRunID = $run
GROUP BY ALL
