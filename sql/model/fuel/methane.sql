-- Methane per THC, where there is any.
-- Grain:  cohortID, processID, fuelSubtypeID
SELECT cohortID, processID, fuelSubtypeID, CH4THCRatio
FROM cohort
JOIN fuelSubtype USING (fuelTypeID)
JOIN methaneTHCRatio USING (fuelSubtypeID, regClassID)
WHERE modelYearID BETWEEN beginModelYearID AND endModelYearID AND CH4THCRatio > 0
