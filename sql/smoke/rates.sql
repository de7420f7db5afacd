-- The rates of one county and month that fit SMOKE's three tables, in grams and miles. Where several runs or hours
-- have the same temperature, the latest run's first weekday hour stands for it.
-- Grain:  kind, slot, dayID, hourID or avgSpeedBinID, vehicle, roadTypeID, processID, pollutantID
WITH run AS (
    SELECT
        MOVESRunID,
        CASE massUnits WHEN 'kg' THEN 1000 WHEN 'lb' THEN 453.5925 WHEN 'ton' THEN 907185 ELSE 1 END AS grams,
        if(distanceUnits = 'km', 1.609344, 1) AS perMile
    FROM movesRun
    WHERE list_contains($runs, MOVESRunID)
),

distance AS (
    SELECT 'rateperdistance' AS kind, temperature AS slot, *, ratePerDistance * grams * perMile AS rate
    FROM results.ratePerDistance
    JOIN run USING (MOVESRunID)
    WHERE countyID = $county AND monthID = $month
    QUALIFY rank() OVER (PARTITION BY temperature, processID ORDER BY MOVESRunID DESC, dayID DESC, hourID) = 1
),

steady AS (
    SELECT *
    FROM results.ratePerVehicle
    JOIN run USING (MOVESRunID)
    WHERE countyID = $county AND monthID = $month
    WINDOW one_day AS (PARTITION BY MOVESRunID, MOVESScenarioID)
    QUALIFY min(temperature) OVER one_day = max(temperature) OVER one_day
),

vehicle AS (
    SELECT 'ratepervehicle' AS kind, temperature AS slot, *, 1 AS roadTypeID, ratePerVehicle * grams AS rate
    FROM steady
    QUALIFY rank() OVER (PARTITION BY temperature, processID ORDER BY MOVESRunID DESC) = 1
),

profile AS (
    SELECT
        'rateperprofile' AS kind, dense_rank() OVER (ORDER BY MOVESRunID, temperatureProfileID) AS slot, *,
        1 AS roadTypeID, ratePerVehicle * grams AS rate
    FROM results.ratePerProfile
    JOIN run USING (MOVESRunID)
    WHERE countyID = $county AND monthID = $month
)

SELECT
    kind, slot, MOVESScenarioID, temperature, relHumidity,
    if(kind = 'rateperdistance', 0, dayID) AS dayID,
    coalesce(avgSpeedBinID, hourID) AS step,
    sourceTypeID, fuelTypeID, roadTypeID, processID, pollutantID, rate
FROM (FROM distance UNION ALL BY NAME FROM vehicle UNION ALL BY NAME FROM profile)
