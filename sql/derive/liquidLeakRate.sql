-- The measured frequency and size, for every model year.
SELECT
    modelYearID::INT AS modelYearID, ageGroupID, opModeID, leakerFraction,
    CASE opModeID WHEN 151 THEN coldSoak WHEN 150 THEN hotSoak ELSE operating END AS leakerRate
FROM found
JOIN (SELECT DISTINCT ageGroupID FROM ageCategory) ON ageGroupID // 100 BETWEEN firstAge AND lastAge
CROSS JOIN range(1950, 2061) AS years (modelYearID)
CROSS JOIN unnest([150, 151, 300]) AS modes (opModeID)
ORDER BY ALL
