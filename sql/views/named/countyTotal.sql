-- VOC from vehicles beside VOC from facilities, for each run of a county and year. Filter on one MOVESRunID.
-- A vehicle figure is NULL unless the run covers its whole period. Facilities include rule effectiveness.
-- mayDoubleCount marks refueling that both sides may hold.
WITH vehicles AS (
    SELECT
        MOVESRunID, countyID, yearID, 'vehicles' AS sector, processName AS source, processID IN (18, 19) AS isRefueling,
        if(
            count(DISTINCT monthID) FILTER (isPartOfMonth IS NOT true) = 12 AND len(dayIDs) = 2 AND len(hourIDs) = 24,
            sum(grams * daysInMonth) / @grams_per_ton, NULL
        ) AS tonsPerYear,
        if(
            list_has_all(list(monthID) FILTER (isPartOfMonth IS NOT true), [6, 7, 8]) AND len(dayIDs) = 2 AND len(hourIDs) = 24,
            sum(grams * daysInMonth) FILTER (monthID IN (6, 7, 8)) / 453.5925 / 92, NULL
        ) AS poundsPerSummerDay
    FROM results.runTotal
    JOIN results.runCalendar USING (MOVESRunID, yearID, monthID, dayID, countyID)
    JOIN results.run USING (MOVESRunID)
    LEFT JOIN emissionProcess USING (processID)
    WHERE pollutantID = 87 AND status = 'finished'
    GROUP BY MOVESRunID, countyID, yearID, processID, processName, dayIDs, hourIDs
),

facilities AS (
    SELECT
        MOVESRunID, countyID, yearID, 'facilities' AS sector, permitNumber || ' ' || businessName AS source, isRefueling,
        sum(inventoryPounds) / 2000 AS tonsPerYear, sum(summerDayPounds) AS poundsPerSummerDay
    FROM facilityEmission
    JOIN facilityReport USING (permitNumber, yearID, countyID)
    LEFT JOIN (SELECT DISTINCT MOVESRunID, countyID, yearID FROM vehicles) USING (countyID, yearID)
    WHERE pollutant = 'VOC'
    GROUP BY ALL
)

SELECT
    * EXCLUDE (isRefueling),
    isRefueling AND count(DISTINCT sector) OVER (PARTITION BY MOVESRunID, countyID, yearID, isRefueling) = 2 AS mayDoubleCount
FROM (FROM vehicles UNION ALL FROM facilities)
