-- From: rates_by_age liquid_leakers liquid_leak_sizes
-- published: real MOVES results show no Tier 3 cut in the liquid leaks of classes 41 and up.
WITH rate AS (
    SELECT
        if(quantity = 'permeation', 111, 112) AS polProcessID,
        if(quantity = 'hot soak', 150, 300) AS opModeID,
        if(quantity = 'permeation' AND regClassID = 20, 0, regClassID) AS regClassID,
        modelYearID, ageGroupID, value, valueIM
    FROM aged_figures
    WHERE quantity IN ('hot soak', 'running loss') OR (quantity = 'permeation' AND regClassID <= 20)
    UNION ALL
    SELECT 113, opModeID, regClassID, modelYearID, ageGroupID, leaked, leaked
    FROM (SELECT *, leakerRate * if(regClassID < 41, leakerFraction, beforeTier3) AS leaked FROM liquid_leaks, classes)
)

SELECT
    source_bin(fuelTypeID, regClassID, shortModYrGroupID) AS sourceBinID,
    polProcessID, opModeID, ageGroupID, value AS meanBaseRate, valueIM AS meanBaseRateIM
FROM rate
JOIN model_years USING (modelYearID), unnest([1, 5]) AS fuels (fuelTypeID)
WHERE opensGroup
