-- Each cohort's tank, canister and leaks. Tanks and canisters are pooled over the classes of a source type, model year
-- and fuel. The report takes their mean. MOVES leaves them as a sum over shares, and scales the leaks and the result
-- by the cohort's share again (departure D4). modelYearGroupID is -1 where cumTVVCoeffs has no row.
-- Reads:  cohort, built, class_tank, methodSetting
-- Grain:  cohortID
-- Source: MOVES5, multi-day tank vapor venting calculator
WITH d4 AS (
    SELECT bool_or(choice = 'program') AS asProgram FROM methodSetting WHERE setting = 'D4'
),

pooled AS (
    SELECT
        sourceTypeID, modelYearID, fuelTypeID,
        if(asProgram, 1, sum(builtShare)) AS divisor,
        sum(builtShare * tankSize) / divisor AS tankSize,
        sum(builtShare * tankFillFraction) / divisor AS tankFillFraction,
        sum(builtShare * averageCanisterCapacity) / divisor AS averageCanisterCapacity,
        sum(builtShare * backPurgeFactor) / divisor AS backPurgeFactor
    FROM built
    JOIN class_tank USING (regClassID, modelYearID)
    CROSS JOIN d4
    GROUP BY sourceTypeID, modelYearID, fuelTypeID, asProgram
)

-- A cohort that burns a fuel which none is built for has no pool. In the report's terms it has its class's own tank.
SELECT
    cohortID, fuelTypeID,
    coalesce(own.modelYearGroupID, -1) AS modelYearGroupID,
    coalesce(pooled.tankSize, unpooled.tankSize, 0) AS tankSize,
    coalesce(pooled.tankFillFraction, unpooled.tankFillFraction, 0) AS tankFillFraction,
    coalesce(pooled.averageCanisterCapacity, unpooled.averageCanisterCapacity, 0) AS averageCanisterCapacity,
    coalesce(pooled.backPurgeFactor, unpooled.backPurgeFactor, 0) AS backPurgeFactor,
    own.tvvEquation, own.leakEquation,
    if(asProgram, builtShare, 1)::DOUBLE AS scale,
    coalesce(own.leakFraction, 0) AS leakFraction,
    coalesce(own.leakFractionIM, 0) AS leakFractionIM,
    coalesce(own.defaultFraction, own.leakFraction, 0) AS defaultFraction,
    coalesce(own.defaultFractionIM, own.leakFractionIM, 0) AS defaultFractionIM,
    coalesce(own.leakSwap, 1) AS leakSwap,
    coalesce(own.leakSwapIM, 1) AS leakSwapIM,
    coalesce(own.tvvTermB, 0) AS tvvTermB,
    coalesce(own.tvvTermC, 0) AS tvvTermC,
    coalesce(own.tvvTermBIM, 0) AS tvvTermBIM,
    coalesce(own.tvvTermCIM, 0) AS tvvTermCIM
FROM cohort
CROSS JOIN d4
LEFT JOIN class_tank AS own USING (regClassID, modelYearID)
LEFT JOIN (SELECT class_tank.* FROM class_tank, d4 WHERE NOT asProgram) AS unpooled USING (regClassID, modelYearID)
LEFT JOIN pooled USING (sourceTypeID, modelYearID, fuelTypeID)
WHERE evaporates = 1
ORDER BY cohortID
