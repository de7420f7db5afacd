-- Energy used by each cohort, where energyConsumption gives it.
-- Grain:  cohortID, monthID, dayID, hourID, roadTypeID
SELECT cohortID, monthID, dayID, hourID, roadTypeID, energyKJ
FROM energyConsumption
JOIN cohort USING (sourceTypeID, regClassID, fuelTypeID, modelYearID)
