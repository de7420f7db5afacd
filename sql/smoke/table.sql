-- One of SMOKE's tables, complete and in its order. A selected vehicle with no rate gets 0, since Movesmrg stops at an
-- inventory SCC that the table lacks. The stock grouping makes 11, 12 and 13 into 72, and 18 and 19 into 62.
-- The caller fills in the sums that are the columns of rates, named rate0, rate1 and so on. The table has the SCCs of
-- $codes off the network, even with no rates for them.
-- Grain:  slot, dayID, scc, step
WITH stored AS (
    SELECT 'rateperdistance' AS kind, *, avgSpeedBinID AS step, ratePerDistance AS rate FROM results.ratePerDistance
    UNION ALL BY NAME
    SELECT 'ratepervehicle' AS kind, *, hourID AS step, 1 AS roadTypeID, ratePerVehicle AS rate FROM results.ratePerVehicle
    UNION ALL BY NAME
    SELECT 'rateperprofile' AS kind, *, hourID AS step, 1 AS roadTypeID, ratePerVehicle AS rate FROM results.ratePerProfile
),

chosen AS (
    SELECT
        *, if(kind = 'rateperdistance', 0, dayID) AS smokeDayID,
        CASE WHEN NOT $stock THEN processID WHEN processID < 18 THEN 72 ELSE 62 END AS code
    FROM smoke_cells
    WHERE kind = $kind
),

rate AS (
    SELECT
        slot, smokeDayID AS dayID, step, sourceTypeID, fuelTypeID, roadTypeID, code, s.processID, pollutantID,
        rate * grams AS rate
    FROM stored AS s
    JOIN chosen AS c
        ON s.MOVESRunID = c.MOVESRunID AND s.processID = c.processID AND s.temperature = c.temperature
        AND s.dayID IS NOT DISTINCT FROM c.dayID AND s.hourID IS NOT DISTINCT FROM c.hourID
        AND s.temperatureProfileID IS NOT DISTINCT FROM c.temperatureProfileID
    WHERE s.kind = $kind AND countyID = $county AND monthID = $month
),

total AS MATERIALIZED (
    SELECT
        slot, dayID, step, sourceTypeID, fuelTypeID, roadTypeID, code,
        {sums}
    FROM rate
    GROUP BY ALL
),

cell AS (
    SELECT
        slot, smokeDayID AS dayID, step,
        min(MOVESScenarioID) AS label, min(temperature) AS temperature, min(relHumidity) AS humidity
    FROM chosen
    JOIN (SELECT DISTINCT slot, dayID AS smokeDayID, step FROM total) USING (slot, smokeDayID)
    WHERE kind = 'rateperdistance' OR hourID = step
    GROUP BY ALL
)

SELECT
    slot, dayID, step, label, temperature, humidity,
    2200000000 + fuelTypeID::BIGINT * 1000000 + sourceTypeID * 10000 + roadTypeID * 100 + code AS scc,
    greatest(coalesce(COLUMNS('^rate[0-9]+$'), 0), 0)
FROM cell
CROSS JOIN (SELECT roadTypeID, code FROM total UNION SELECT 1, unnest($codes::INT[]))
CROSS JOIN (SELECT pair // 100 AS sourceTypeID, pair % 100 AS fuelTypeID FROM unnest($vehicles) AS given (pair))
LEFT JOIN total USING (slot, dayID, step, sourceTypeID, fuelTypeID, roadTypeID, code)
ORDER BY slot, dayID, scc, step
