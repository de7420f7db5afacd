-- Emissions of one of MOBILE6's gross liquid leakers, over the cohort's fuel systems.
-- Grain:  cohortID
-- Source: M6.EVP.009, Table 2-1
SELECT
    cohortID,
    sum(fuelSystemFraction * leakerRate) FILTER (test = 'resting') AS resting,
    sum(fuelSystemFraction * leakerRate) FILTER (test = 'diurnal') AS diurnal,
    sum(fuelSystemFraction * leakerRate) FILTER (test = 'hot soak') AS hotSoak,
    sum(fuelSystemFraction * leakerRate) FILTER (test = 'running') AS running
FROM cohort
LEFT JOIN fuelSystemFraction USING (regClassID, modelYearID)
LEFT JOIN grossLeakerRate USING (fuelSystem)
WHERE evaporates = 1
GROUP BY cohortID
ORDER BY cohortID
