-- Gallons per mile of each cohort.
-- Grain:  cohortID, roadTypeID
SELECT cohortID, roadTypeID, 1 / milesPerGallon AS gallonsPerMile
FROM cohort
JOIN fuelEconomy USING (sourceTypeID, fuelTypeID, modelYearID)
