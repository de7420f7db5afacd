-- From: moves2010_rates
SELECT
    regClassID, modelYearGroupID, ageGroupID, 112 AS polProcessID,
    b.value AS tvvTermB, c.value AS tvvTermC, b.valueIM AS tvvTermBIM, c.valueIM AS tvvTermCIM
FROM (FROM moves2010_figures WHERE quantity = 'term B') AS b
JOIN (FROM moves2010_figures WHERE quantity = 'term C') AS c USING (modelYearID, ageGroupID)
JOIN model_years USING (modelYearID), classes
WHERE opensGroup
