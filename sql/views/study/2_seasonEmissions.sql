-- Tons in each season of each run, by county, pollutant and process: in all, and on an average day. Each month weighs as
-- its days do. A figure that needs a day type which the run lacks is NULL. isComplete is false if it left out some hours
-- or some dates.
WITH calendar AS (
    SELECT
        MOVESRunID, season, yearID, monthID, dayID, countyID, daysInMonth,
        daysInMonth / sum(daysInMonth) OVER (PARTITION BY MOVESRunID, season, yearID, countyID, dayID) AS ofItsType,
        daysInMonth / sum(daysInMonth) OVER (PARTITION BY MOVESRunID, season, yearID, countyID) AS ofAllDays,
        len(dayIDs) = 2 AS hasBothDays,
        len(hourIDs) = 24 AND bool_or(isPartOfMonth) OVER (PARTITION BY MOVESRunID, season, yearID, countyID) IS NOT true AS isComplete
    FROM results.runCalendar
    JOIN seasonOfRun AS seasons USING (MOVESRunID)
    JOIN results.run USING (MOVESRunID)
    WHERE list_contains(seasons.monthIDs, monthID)
),

total AS (
    SELECT
        MOVESRunID, yearID, season, countyID, pollutantID, processID, isComplete,
        sum(grams * daysInMonth) FILTER (hasBothDays) / @grams_per_ton AS tons,
        sum(grams * ofAllDays) FILTER (hasBothDays) / @grams_per_ton AS tonsPerDay,
        sum(grams * ofItsType) FILTER (dayID = 5) / @grams_per_ton AS tonsPerWeekday,
        sum(grams * ofItsType) FILTER (dayID = 2) / @grams_per_ton AS tonsPerWeekendDay
    FROM results.runTotal
    JOIN calendar USING (MOVESRunID, yearID, monthID, dayID, countyID)
    GROUP BY ALL
)

SELECT
    MOVESRunID, yearID, season, countyID, coalesce(c.countyName, loaded.countyName) AS county, stateName AS state,
    pollutantID, pollutantName AS pollutant, processID, processName AS process, isComplete,
    tons, tonsPerDay, tonsPerWeekday, tonsPerWeekendDay
FROM total
LEFT JOIN county AS c USING (countyID)
LEFT JOIN (SELECT countyID, min(countyName) AS countyName FROM inputs.county GROUP BY countyID) AS loaded USING (countyID)
LEFT JOIN state ON state.stateID = countyID // 1000
LEFT JOIN pollutant USING (pollutantID)
LEFT JOIN emissionProcess USING (processID)
