-- Gallons per mile of each cohort.
-- Reads:  cohort, fuelEconomy
-- Grain:  cohortID, roadTypeID
-- Source: evapdb's own, in place of MOVES's exhaust model
SELECT cohortID, roadTypeID, 1 / milesPerGallon AS gallonsPerMile
FROM cohort
JOIN fuelEconomy USING (sourceTypeID, fuelTypeID, modelYearID)
WHERE roadTypeID BETWEEN 2 AND 5
