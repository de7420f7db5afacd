-- Which rates of one county and month go into SMOKE's three tables, and what turns them into grams and miles. Where
-- several runs or hours have the same temperature, the latest run's first weekday hour stands for it. Every process
-- has TOG, so its rows show what there is.
-- Grain:  kind, MOVESRunID, temperatureProfileID, temperature, dayID, hourID, processID
WITH run AS (
    SELECT
        MOVESRunID,
        @grams_per_unit AS grams,
        if(distanceUnits = 'km', 1.609344, 1) AS perMile
    FROM movesRun
    WHERE list_contains({runs}, MOVESRunID)
),

distance AS (
    SELECT 'rateperdistance' AS kind, temperature AS slot, * REPLACE (grams * perMile AS grams)
    FROM (
        SELECT DISTINCT MOVESRunID, MOVESScenarioID, temperature, relHumidity, dayID, hourID, processID
        FROM results.ratePerDistance
        WHERE countyID = {county} AND monthID = {month} AND pollutantID = 86
    )
    JOIN run USING (MOVESRunID)
    QUALIFY rank() OVER (PARTITION BY temperature, processID ORDER BY MOVESRunID DESC, dayID DESC, hourID) = 1
),

steady AS (
    FROM (
        SELECT DISTINCT MOVESRunID, MOVESScenarioID, temperature, relHumidity, dayID, hourID, processID
        FROM results.ratePerVehicle
        WHERE countyID = {county} AND monthID = {month} AND pollutantID = 86
    )
    JOIN run USING (MOVESRunID)
    WINDOW one_day AS (PARTITION BY MOVESRunID, MOVESScenarioID)
    QUALIFY min(temperature) OVER one_day = max(temperature) OVER one_day
),

vehicle AS (
    SELECT 'ratepervehicle' AS kind, temperature AS slot, *
    FROM steady
    QUALIFY rank() OVER (PARTITION BY temperature, processID ORDER BY MOVESRunID DESC) = 1
),

profile AS (
    SELECT 'rateperprofile' AS kind, dense_rank() OVER (ORDER BY MOVESRunID, temperatureProfileID) AS slot, *
    FROM (
        SELECT DISTINCT
            MOVESRunID, MOVESScenarioID, temperatureProfileID, temperature, relHumidity, dayID, hourID, processID
        FROM results.ratePerProfile
        WHERE countyID = {county} AND monthID = {month} AND pollutantID = 86
    )
    JOIN run USING (MOVESRunID)
)

FROM distance UNION ALL BY NAME FROM vehicle UNION ALL BY NAME FROM profile
