-- From: moves2010_failures
SELECT modelYearID, ageGroupID, value AS failureFraction, valueIM AS failureFractionIM
FROM moves2010_figures
WHERE quantity = 'failures'
