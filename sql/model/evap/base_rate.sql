-- Base rates of each cohort that evaporates. A swap of liquidLeakRate scales those of process 13.
-- Grain:  cohortID, processID, opModeID. sourceBinID is -1 where emissionRateByAge has no row.
WITH needed (polProcessID, opModeID) AS (VALUES (111, 300), (112, 150), (112, 300), (113, 150), (113, 151), (113, 300)),

bin AS (
    SELECT
        cohortID, modelYearID, ageGroupID, polProcessID, opModeID,
        (100000000 + fuelTypeID * 1000000 + 10000 + if(isRegClassReqd = 'N', 0, regClassID) * 100
            + shortModYrGroupID::BIGINT) * 10000000000 AS wanted
    FROM cohort
    CROSS JOIN needed
    LEFT JOIN sourceTypePolProcess USING (sourceTypeID, polProcessID)
    LEFT JOIN pollutantProcessModelYear USING (polProcessID, modelYearID)
    LEFT JOIN modelYearGroup USING (modelYearGroupID)
    WHERE evaporates = 1
),

swap AS (
    SELECT
        113 AS polProcessID, modelYearID, ageGroupID, opModeID,
        (new.leakerFraction * new.leakerRate) / (old.leakerFraction * old.leakerRate) AS scale
    FROM liquidLeakRate AS new
    JOIN builtInLiquidLeakRate AS old USING (modelYearID, ageGroupID, opModeID)
)

SELECT
    cohortID, bin.polProcessID % 100 AS processID, bin.opModeID, coalesce(sourceBinID, -1) AS sourceBinID,
    meanBaseRate * coalesce(scale, 1) AS rate,
    coalesce(meanBaseRateIM, meanBaseRate) * coalesce(scale, 1) AS rateIM
FROM bin
LEFT JOIN swap USING (polProcessID, modelYearID, ageGroupID, opModeID)
LEFT JOIN emissionRateByAge AS r
    ON sourceBinID = wanted AND r.polProcessID = bin.polProcessID AND r.opModeID = bin.opModeID
    AND r.ageGroupID = bin.ageGroupID
ORDER BY ALL
