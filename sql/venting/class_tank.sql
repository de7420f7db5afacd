-- The tank, canister and leaks of each class and model year, at its age in the run's year.
-- Reads:  model_year, ageCategory, pollutantProcessModelYear, cumTVVCoeffs, builtInCumTVVCoeffs, leakPrevalence, builtInLeakPrevalence
-- Grain:  regClassID, modelYearID
-- Source: MOVES5, multi-day tank vapor venting calculator
WITH swap AS (
    -- What a swap of leakPrevalence scales the leakers by.
    SELECT
        regClassID, modelYearID, ageGroupID,
        new.leakFraction / old.leakFraction AS leakSwap,
        new.leakFractionIM / old.leakFractionIM AS leakSwapIM
    FROM leakPrevalence AS new
    JOIN builtInLeakPrevalence AS old USING (regClassID, modelYearID, ageGroupID)
),
defaults AS (
    -- The leakers that the default rates of hot soak and running loss have in them.
    SELECT
        regClassID, polProcessID, modelYearGroupID, ageGroupID,
        leakFraction AS defaultFraction, coalesce(leakFractionIM, leakFraction) AS defaultFractionIM
    FROM builtInCumTVVCoeffs
)
SELECT
    regClassID, modelYearID, modelYearGroupID,
    tankSize, tankFillFraction, averageCanisterCapacity, backPurgeFactor, tvvEquation, leakEquation,
    leakFraction, coalesce(leakFractionIM, leakFraction) AS leakFractionIM, leakSwap, leakSwapIM,
    defaultFraction, defaultFractionIM,
    tvvTermB, tvvTermC,
    coalesce(tvvTermBIM, tvvTermB) AS tvvTermBIM,
    coalesce(tvvTermCIM, tvvTermC) AS tvvTermCIM
FROM model_year
JOIN ageCategory USING (ageID)
JOIN pollutantProcessModelYear USING (modelYearID)
JOIN cumTVVCoeffs USING (polProcessID, modelYearGroupID, ageGroupID)
LEFT JOIN defaults USING (regClassID, polProcessID, modelYearGroupID, ageGroupID)
LEFT JOIN swap USING (regClassID, modelYearID, ageGroupID)
WHERE polProcessID = 112
ORDER BY ALL
