-- Other species per VOC, for each subtype of a kind of vehicle's fuel. minorHAPRatio wins over pahGasRatio.
-- A model-year group is first × 10000 + last, one year, or 0 for all.
-- Reads:  vehicle_kind, minorHAPRatio, pahGasRatio, fuelSubtype
-- Grain:  kindID, polProcessID, fuelSubtypeID
-- Source: MOVES5, air toxics calculator
WITH given AS (
    SELECT polProcessID, fuelTypeID, fuelSubtypeID, modelYearGroupID, atRatio FROM minorHAPRatio
    UNION ALL
    SELECT polProcessID, fuelTypeID, fuelSubtypeID, modelYearGroupID, atRatio
    FROM pahGasRatio
    JOIN fuelSubtype USING (fuelTypeID)
    WHERE polProcessID NOT IN (SELECT polProcessID FROM minorHAPRatio)
)

SELECT kindID, polProcessID, fuelSubtypeID, sum(atRatio) AS atRatio, count(*) AS modelYearGroups
FROM vehicle_kind
JOIN given USING (fuelTypeID)
WHERE atRatio IS NOT NULL AND (
    modelYearGroupID IN (0, modelYearID)
    OR modelYearGroupID > 9999 AND modelYearID BETWEEN modelYearGroupID // 10000 AND modelYearGroupID % 10000
)
GROUP BY ALL
ORDER BY ALL
