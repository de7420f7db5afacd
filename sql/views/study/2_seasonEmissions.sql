-- Tons in each season of each run, by county, pollutant and process: in all, and on an average day. Each month weighs as
-- its days do. A figure that needs a day type which the run lacks is NULL. isComplete is false if it left out some hours.
WITH calendar AS (
    SELECT
        MOVESRunID, season, yearID, monthID, dayID, countyID, daysInMonth,
        daysInMonth / sum(daysInMonth) OVER (PARTITION BY MOVESRunID, season, yearID, countyID, dayID) AS ofItsType,
        daysInMonth / sum(daysInMonth) OVER (PARTITION BY MOVESRunID, season, yearID, countyID) AS ofAllDays,
        len(dayIDs) = 2 AS hasBothDays, len(hourIDs) = 24 AS isComplete
    FROM results.runCalendar
    JOIN seasonOfRun AS seasons USING (MOVESRunID)
    JOIN results.run USING (MOVESRunID)
    WHERE list_contains(seasons.monthIDs, monthID)
)

SELECT
    MOVESRunID, yearID, season, countyID, county, state, pollutantID, pollutant, processID, process, isComplete,
    sum(tons * calendar.daysInMonth) FILTER (hasBothDays) AS tons,
    sum(tons * ofAllDays) FILTER (hasBothDays) AS tonsPerDay,
    sum(tons * ofItsType) FILTER (dayID = 5) AS tonsPerWeekday,
    sum(tons * ofItsType) FILTER (dayID = 2) AS tonsPerWeekendDay
FROM dailyEmissions
JOIN calendar USING (MOVESRunID, yearID, monthID, dayID, countyID)
GROUP BY ALL
