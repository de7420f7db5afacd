-- Year totals from a run of any step. isComplete is false if the run left out a month, a day type, some hours
-- or some dates.
SELECT
    MOVESRunID, yearID, stateID, countyID, county, pollutantID, pollutant, processID, process,
    sourceTypeID, sourceType, regClassID, regClass, fuelTypeID, fuel, modelYearID, roadTypeID, roadType,
    len(monthIDs) = 12 AND len(dayIDs) = 2 AND len(hourIDs) = 24 AND lacksDates IS NOT true AS isComplete,
    sum(grams) AS grams,
    sum(tons) AS tons,
    state, SCC
FROM (FROM monthlyEmissions UNION ALL BY NAME FROM emissions WHERE timeStep = 'year')
JOIN (SELECT MOVESRunID, monthIDs, dayIDs, hourIDs FROM movesRun) USING (MOVESRunID)
LEFT JOIN (SELECT MOVESRunID, yearID, bool_or(isPartOfMonth) AS lacksDates FROM results.runCalendar GROUP BY ALL)
    USING (MOVESRunID, yearID)
GROUP BY ALL
