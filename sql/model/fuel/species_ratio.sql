-- Other species per VOC, for each subtype of a cohort's fuel. minorHAPRatio wins over pahGasRatio.
-- Grain:  cohortID, polProcessID, fuelSubtypeID
WITH given AS (
    SELECT polProcessID, fuelTypeID, fuelSubtypeID, modelYearGroupID, atRatio FROM minorHAPRatio
    UNION ALL
    SELECT polProcessID, fuelTypeID, fuelSubtypeID, modelYearGroupID, atRatio
    FROM pahGasRatio
    JOIN fuelSubtype USING (fuelTypeID)
    WHERE polProcessID NOT IN (SELECT polProcessID FROM minorHAPRatio)
)

SELECT cohortID, polProcessID, fuelSubtypeID, sum(atRatio) AS atRatio, count(*) AS groups
FROM cohort
JOIN given USING (fuelTypeID)
WHERE atRatio IS NOT NULL AND (
    modelYearGroupID IN (0, modelYearID)
    OR modelYearGroupID > 9999 AND modelYearID BETWEEN modelYearGroupID // 10000 AND modelYearGroupID % 10000
)
GROUP BY ALL
ORDER BY ALL
