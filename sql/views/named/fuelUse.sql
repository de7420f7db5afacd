-- The gallons burned in one time step, in the runs that have refueling.
SELECT
    MOVESRunID, yearID, monthID, dayID, hourID, stateID, countyID,
    sourceTypeID, regClassID, fuelTypeID, modelYearID, roadTypeID, gallons
FROM results.activity
WHERE gallons IS NOT NULL AND MOVESRunID IN (SELECT MOVESRunID FROM movesRun)
