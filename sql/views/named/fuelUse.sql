-- The gallons burned in one time step, in the runs that have refueling.
SELECT
    MOVESRunID, yearID, monthID, dayID, hourID, stateID, countyID,
    sourceTypeID, regClassID, fuelTypeID, modelYearID, roadTypeID, gallons,
    (2200000000 + fuelTypeID * 1000000 + sourceTypeID * 10000 + roadTypeID * 100)::VARCHAR AS SCC
FROM results.activity
WHERE gallons IS NOT NULL AND MOVESRunID IN (SELECT MOVESRunID FROM movesRun)
