-- From: rates_by_age
SELECT regClassID, modelYearID, ageGroupID, value AS leakFraction, valueIM AS leakFractionIM
FROM aged_figures
WHERE quantity = 'leak prevalence'
