-- From: moves2010_rates liquid_leakers liquid_leak_sizes
WITH rate AS (
    SELECT
        if(quantity = 'permeation', 111, 112) AS polProcessID, if(quantity = 'hot soak', 150, 300) AS opModeID,
        modelYearID, ageGroupID, value, valueIM
    FROM moves2010_figures
    WHERE quantity IN ('permeation', 'hot soak', 'running loss')
    UNION ALL
    SELECT 113, opModeID, modelYearID, ageGroupID, beforeTier3 * leakerRate, beforeTier3 * leakerRate FROM liquid_leaks
)

SELECT
    source_bin(fuelTypeID, if(polProcessID = 111 AND regClassID = 20, 0, regClassID), shortModYrGroupID) AS sourceBinID,
    polProcessID, opModeID, ageGroupID, value AS meanBaseRate, valueIM AS meanBaseRateIM
FROM rate
JOIN model_years USING (modelYearID), classes, unnest([1, 5]) AS fuels (fuelTypeID)
WHERE opensGroup AND (polProcessID <> 111 OR regClassID <= 20)
