-- Rates of permeation and liquid leaks off the network from finished runs, with MOVES's columns and the county.
SELECT
    MOVESScenarioID, MOVESRunID, yearID, monthID, dayID, hourID, countyID * 10 AS zoneID,
    pollutantID, processID, sourceTypeID, regClassID,
    (2200000100 + fuelTypeID * 1000000 + sourceTypeID * 10000 + processID)::VARCHAR AS SCC,
    fuelTypeID, modelYearID, temperature, relHumidity, ratePerVehicle, countyID
FROM results.ratePerVehicle
WHERE MOVESRunID IN (SELECT MOVESRunID FROM results.run WHERE status = 'finished')
