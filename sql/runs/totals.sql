-- A run's grams in some of its months, by year, county, day type, process and pollutant: on the average real day of
-- that type, as that type's part of the average day, and in all.
WITH calendar AS (
    SELECT
        *,
        daysInMonth / sum(daysInMonth) OVER (PARTITION BY yearID, countyID, dayID) AS ofItsType,
        daysInMonth / sum(daysInMonth) OVER (PARTITION BY yearID, countyID) AS ofAllDays
    FROM results.runCalendar
    WHERE MOVESRunID = $run AND list_contains($months, monthID)
)

SELECT
    yearID, countyID, dayID, processID, pollutantID,
    sum(grams * ofItsType) AS onOneDay, sum(grams * ofAllDays) AS onAnyDay, sum(grams * daysInMonth) AS onAllDays
FROM results.runTotal
JOIN calendar USING (MOVESRunID, yearID, monthID, dayID, countyID)
GROUP BY ALL
