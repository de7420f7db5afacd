-- published: EPA-420-R-14-014 (Evaporative Emissions from On-road Vehicles in MOVES2014), Table 25: motorcycles of 1978 to 1995.
-- assumption: it has them only from age 20, and that figure is taken for every age.
SELECT 10 AS regClassID, modelYearID, ageGroupID, 0.65 AS leakFraction, 0.48 AS leakFractionIM
FROM model_years, (SELECT DISTINCT ageGroupID FROM age_groups)
WHERE modelYearID BETWEEN 1978 AND 1995
