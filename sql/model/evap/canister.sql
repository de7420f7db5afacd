-- Each cohort's tank, canister and leaks. A swap of leakPrevalence scales the leak fractions, up to 1.
-- The sums are over the classes of a source type, model year and fuel, weighted by builtShare (departure D4).
-- Grain:  cohortID. modelYearGroupID is -1 where cumTVVCoeffs has no row.
-- Source: MOVES5, multi-day tank vapor venting calculator
WITH coefficient AS (
    SELECT modelYearID, cumTVVCoeffs.*
    FROM pollutantProcessModelYear
    JOIN cumTVVCoeffs USING (polProcessID, modelYearGroupID)
    WHERE polProcessID = 112
),

pooled AS (
    SELECT
        sourceTypeID, modelYearID, fuelTypeID,
        sum(builtShare) AS pooledShare,
        sum(builtShare * tankSize) AS pooledTankSize,
        sum(builtShare * tankFillFraction) AS pooledTankFillFraction,
        sum(builtShare * averageCanisterCapacity) AS pooledAverageCanisterCapacity,
        sum(builtShare * backPurgeFactor) AS pooledBackPurgeFactor
    FROM built
    JOIN everyModelYear USING (modelYearID)
    JOIN ageCategory USING (ageID)
    JOIN coefficient USING (regClassID, modelYearID, ageGroupID)
    GROUP BY ALL
),

swap AS (
    SELECT
        regClassID, modelYearID, ageGroupID,
        new.leakFraction / old.leakFraction AS scale,
        new.leakFractionIM / old.leakFractionIM AS scaleIM
    FROM leakPrevalence AS new
    JOIN builtInLeakPrevalence AS old USING (regClassID, modelYearID, ageGroupID)
)

SELECT
    cohortID, coalesce(modelYearGroupID, -1) AS modelYearGroupID,
    tankSize, tankFillFraction, averageCanisterCapacity, backPurgeFactor, tvvEquation, leakEquation,
    if(c.leakFraction * coalesce(scale, 1) > 1, 1, c.leakFraction * coalesce(scale, 1)) AS leakFraction,
    least(1, coalesce(c.leakFractionIM, c.leakFraction) * coalesce(scaleIM, 1)) AS leakFractionIM,
    tvvTermB, tvvTermC, coalesce(tvvTermBIM, tvvTermB) AS tvvTermBIM, coalesce(tvvTermCIM, tvvTermC) AS tvvTermCIM,
    pooled.* EXCLUDE (sourceTypeID, modelYearID, fuelTypeID)
FROM cohort
LEFT JOIN coefficient AS c USING (regClassID, modelYearID, ageGroupID)
LEFT JOIN swap USING (regClassID, modelYearID, ageGroupID)
LEFT JOIN pooled USING (sourceTypeID, modelYearID, fuelTypeID)
WHERE evaporates = 1
ORDER BY cohortID
