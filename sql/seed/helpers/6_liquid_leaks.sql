-- Frequency and size of liquid leaks. Tier 3 lowers the frequency as Table 22 lowers Table 21.
SELECT
    modelYearID, ageGroupID, opModeID, leakerRate,
    percent / 100 * (1 - tier3 * (1 - operatingTier3 / operating)) AS leakerFraction,
    percent / 100 AS beforeTier3
FROM model_years, liquid_leak_sizes, age_groups AS a
JOIN liquid_leakers AS l ON a.firstAge BETWEEN l.firstAge AND l.lastAge
