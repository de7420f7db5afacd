-- The base rates of each cohort that evaporates. sourceBinID is -1 where emissionRateByAge has no row.
-- Reads:  cohort, sourceTypePolProcess, pollutantProcessModelYear, modelYearGroup, emissionRateByAge
-- Grain:  cohortID, processID, opModeID
-- Source: MOVES5, source bin distribution generator
WITH needed (polProcessID, opModeID) AS (
    VALUES (111, 300), (112, 150), (112, 300), (113, 150), (113, 151), (113, 300)
),

bin AS (
    SELECT
        cohortID, ageGroupID, polProcessID, opModeID,
        1 AS engTechID,  -- conventional
        if(isRegClassReqd = 'N', 0, regClassID) AS binClassID,
        -- A sourceBinID is 1, then two digits for each of these four, then ten zeros.
        (100000000 + fuelTypeID * 1000000 + engTechID * 10000 + binClassID * 100 + shortModYrGroupID::BIGINT)
            * 10000000000 AS sourceBinID
    FROM cohort
    CROSS JOIN needed
    LEFT JOIN sourceTypePolProcess USING (sourceTypeID, polProcessID)
    LEFT JOIN pollutantProcessModelYear USING (polProcessID, modelYearID)
    LEFT JOIN modelYearGroup USING (modelYearGroupID)
    WHERE evaporates = 1
)

SELECT
    cohortID, polProcessID % 100 AS processID, opModeID,
    coalesce(emissionRateByAge.sourceBinID, -1) AS sourceBinID,
    meanBaseRate AS rate,
    coalesce(meanBaseRateIM, meanBaseRate) AS rateIM
FROM bin
LEFT JOIN emissionRateByAge USING (sourceBinID, polProcessID, opModeID, ageGroupID)
ORDER BY ALL
