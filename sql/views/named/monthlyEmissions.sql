-- Month totals from a run of any step up to a month. A real day counts once for each day of its type in the month.
-- isComplete is false if the run left out a day type, some hours or some dates.
SELECT
    MOVESRunID, yearID, monthID, month, stateID, countyID, county, pollutantID, pollutant, processID, process,
    sourceTypeID, sourceType, regClassID, regClass, fuelTypeID, fuel, modelYearID, roadTypeID, roadType,
    len(dayIDs) = 2 AND len(hourIDs) = 24 AND isPartOfMonth IS NOT true AS isComplete,
    sum(grams * weight) AS grams,
    sum(tons * weight) AS tons,
    state, SCC
FROM (
    SELECT *, CASE timeStep WHEN 'month' THEN 1 WHEN 'week' THEN daysInMonth / daysInWeek ELSE daysInMonth END AS weight
    FROM emissions
    LEFT JOIN (
        SELECT MOVESRunID, yearID, monthID, dayID, max(daysInWeek) AS daysInWeek, max(daysInMonth) AS daysInMonth
        FROM results.runCalendar
        GROUP BY ALL
    ) USING (MOVESRunID, yearID, monthID, dayID)
    LEFT JOIN (SELECT DISTINCT MOVESRunID, yearID, monthID, isPartOfMonth FROM results.runCalendar)
        USING (MOVESRunID, yearID, monthID)
    WHERE timeStep <> 'year'
)
JOIN (SELECT MOVESRunID, dayIDs, hourIDs FROM movesRun) USING (MOVESRunID)
GROUP BY ALL
