-- One of SMOKE's tables, complete and in its order. A selected vehicle with no rate gets 0, since Movesmrg stops at an
-- inventory SCC that the table lacks. The stock grouping makes 11, 12 and 13 into 72, and 18 and 19 into 62.
-- Grain:  slot, dayID, scc, step
WITH rate AS (
    SELECT *, CASE WHEN NOT $stock THEN processID WHEN processID < 18 THEN 72 ELSE 62 END AS code
    FROM smoke_rates
    WHERE kind = $kind
),

cell AS (
    SELECT slot, dayID, step, min(MOVESScenarioID) AS label, min(temperature) AS temperature, min(relHumidity) AS humidity
    FROM rate
    GROUP BY ALL
),

total AS (
    SELECT
        slot, dayID, step, sourceTypeID, fuelTypeID, roadTypeID, code,
        sum(rate) FILTER (pollutantID = 1) AS THC_INV,
        sum(rate) FILTER (pollutantID = 20) AS BENZENE,
        sum(rate) FILTER (pollutantID = 22) AS MTBE,
        sum(rate) FILTER (pollutantID = 79) AS NMHC,
        sum(rate) FILTER (pollutantID = 80) AS NMOG,
        sum(rate) FILTER (pollutantID = 86) AS TOG,
        sum(rate) FILTER (pollutantID = 87) AS VOC_INV,
        sum(rate) FILTER (pollutantID = 86 AND processID = 11) AS EPM_NHTOG,
        sum(rate) FILTER (pollutantID = 86 AND processID IN (12, 13)) AS EVP_NHTOG,
        sum(rate) FILTER (pollutantID = 86 AND processID IN (18, 19)) AS RFL_NHTOG
    FROM rate
    GROUP BY ALL
)

SELECT
    slot, dayID, step, label, temperature, humidity,
    2200000000 + fuelTypeID::BIGINT * 1000000 + sourceTypeID * 10000 + roadTypeID * 100 + code AS scc,
    coalesce(COLUMNS('^[A-Z_]+$'), 0)
FROM cell
CROSS JOIN (SELECT DISTINCT roadTypeID, code FROM rate)
CROSS JOIN (SELECT pair // 100 AS sourceTypeID, pair % 100 AS fuelTypeID FROM unnest($vehicles) AS given (pair))
LEFT JOIN total USING (slot, dayID, step, sourceTypeID, fuelTypeID, roadTypeID, code)
ORDER BY slot, dayID, scc, step
