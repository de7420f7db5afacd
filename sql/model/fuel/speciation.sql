-- NMOG and VOC per NMHC, for each subtype of a cohort's fuel.
-- Grain:  cohortID, polProcessID, fuelSubtypeID
-- Source: MOVES5, HC speciation calculator
SELECT cohortID, polProcessID, fuelSubtypeID, speciationConstant, oxySpeciation
FROM cohort
JOIN fuelSubtype USING (fuelTypeID)
JOIN hcSpeciation USING (fuelSubtypeID, regClassID)
WHERE modelYearID BETWEEN beginModelYearID AND endModelYearID
