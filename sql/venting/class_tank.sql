-- The tank, canister and leaks of each class and model year, at its age in the run's year.
-- Reads:  model_year, ageCategory, pollutantProcessModelYear, cumTVVCoeffs, leakPrevalence, builtInLeakPrevalence
-- Grain:  regClassID, modelYearID
-- Source: MOVES5, multi-day tank vapor venting calculator
WITH swap AS (
    -- A swap of leakPrevalence scales the leak fractions, up to 1.
    SELECT
        regClassID, modelYearID, ageGroupID,
        new.leakFraction / old.leakFraction AS scale,
        new.leakFractionIM / old.leakFractionIM AS scaleIM
    FROM leakPrevalence AS new
    JOIN builtInLeakPrevalence AS old USING (regClassID, modelYearID, ageGroupID)
)

SELECT
    regClassID, modelYearID, modelYearGroupID,
    tankSize, tankFillFraction, averageCanisterCapacity, backPurgeFactor, tvvEquation, leakEquation,
    least(1, coalesce(c.leakFraction * coalesce(scale, 1), 0)) AS leakFraction,
    least(1, coalesce(coalesce(c.leakFractionIM, c.leakFraction) * coalesce(scaleIM, 1), 0)) AS leakFractionIM,
    tvvTermB, tvvTermC,
    coalesce(tvvTermBIM, tvvTermB) AS tvvTermBIM,
    coalesce(tvvTermCIM, tvvTermC) AS tvvTermCIM
FROM model_year
JOIN ageCategory USING (ageID)
JOIN pollutantProcessModelYear USING (modelYearID)
JOIN cumTVVCoeffs AS c USING (polProcessID, modelYearGroupID, ageGroupID)
LEFT JOIN swap USING (regClassID, modelYearID, ageGroupID)
WHERE polProcessID = 112
ORDER BY ALL
