-- Each quantity by class, model year and age group, with Tier 3 phased in.
WITH figure AS (
    SELECT
        quantity, regClassID, modelYearID, ageGroupID::INT AS ageGroupID,
        any_value(y.tier3) AS phase,
        any_value(value) FILTER (im = 0 AND f.tier3 = 0) AS plain,
        any_value(value) FILTER (im = 1 AND f.tier3 = 0) AS withIM,
        any_value(value) FILTER (im = 0 AND f.tier3 = 1) AS plainTier3,
        any_value(value) FILTER (im = 1 AND f.tier3 = 1) AS withIMTier3
    FROM (FROM rates_by_age UNPIVOT (value FOR ageGroupID IN (COLUMNS('^[0-9]')))) AS f
    JOIN classes ON regClassID BETWEEN firstClass AND lastClass
    JOIN model_years AS y ON modelYearID BETWEEN f.first AND f.last
    GROUP BY ALL
)

SELECT
    quantity, regClassID, modelYearID, ageGroupID, phase, plain AS beforeTier3, coalesce(withIM, plain) AS beforeTier3IM,
    round(plain + coalesce(phase * (plainTier3 - plain), 0), 8) AS value,
    round(coalesce(withIM + coalesce(phase * (withIMTier3 - withIM), 0), plain), 8) AS valueIM
FROM figure
