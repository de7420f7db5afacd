-- A run's grams by year, county, day type, process and pollutant: on the mean of its months' real days, and in all.
SELECT
    yearID, countyID, dayID, processID, pollutantID,
    sum(grams) / $months AS onOneDay, sum(grams * daysInMonth) AS onAllDays
FROM results.runTotal
JOIN results.runCalendar USING (MOVESRunID, yearID, monthID, dayID, countyID)
WHERE MOVESRunID = $run
GROUP BY ALL
