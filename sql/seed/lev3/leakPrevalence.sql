-- From: rates_by_age
-- assumption: LEV III cuts leaks by 26 % (section 3.3.2 of that report). It takes the place of Tier 3's 49 %, on Tier 3's schedule.
SELECT
    regClassID, modelYearID, ageGroupID,
    beforeTier3 * (1 - 0.26 * phase) AS leakFraction,
    beforeTier3IM * (1 - 0.26 * phase) AS leakFractionIM
FROM aged_figures
WHERE quantity = 'leak prevalence' AND phase > 0
