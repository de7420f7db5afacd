-- The base rates of liquid leaks. A swap of liquidLeakRate scales them by its leaks over the built-in ones.
-- Reads:  base_rate, cohort, liquidLeakRate, builtInLiquidLeakRate
-- Grain:  cohortID, opModeID
-- Source: EPA-420-R-14-014, section 3.5
WITH swap AS (
    SELECT
        modelYearID, ageGroupID, opModeID,
        (new.leakerFraction * new.leakerRate) / (old.leakerFraction * old.leakerRate) AS scale
    FROM liquidLeakRate AS new
    JOIN builtInLiquidLeakRate AS old USING (modelYearID, ageGroupID, opModeID)
)

SELECT cohortID, opModeID, rate * coalesce(scale, 1) AS rate, rateIM * coalesce(scale, 1) AS rateIM
FROM base_rate
JOIN cohort USING (cohortID)
LEFT JOIN swap USING (modelYearID, ageGroupID, opModeID)
WHERE processID = 13
