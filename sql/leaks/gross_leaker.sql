-- Emissions of one of MOBILE6's gross liquid leakers, over the cohort's fuel systems.
-- Reads:  cohort, fuelSystemFraction, grossLeakerRate
-- Grain:  cohortID
-- Source: M6.EVP.009, Table 2-1
SELECT
    cohortID,
    sum(fuelSystemFraction * leakerRate) FILTER (test = 'resting') AS restingPerHour,
    sum(fuelSystemFraction * leakerRate) FILTER (test = 'diurnal') AS diurnalPerDay,
    sum(fuelSystemFraction * leakerRate) FILTER (test = 'hot soak') AS hotSoakPerHour,
    sum(fuelSystemFraction * leakerRate) FILTER (test = 'running') AS runningPerMile
FROM cohort
LEFT JOIN fuelSystemFraction USING (regClassID, modelYearID)
LEFT JOIN grossLeakerRate USING (fuelSystem)
WHERE evaporates = 1
GROUP BY cohortID
ORDER BY cohortID
