-- Rates of venting off the network from finished runs, with MOVES's columns, the county and the month.
SELECT
    MOVESScenarioID, MOVESRunID, temperatureProfileID, yearID, dayID, hourID,
    pollutantID, processID, sourceTypeID, regClassID,
    (2200000100 + fuelTypeID * 1000000 + sourceTypeID * 10000 + processID)::VARCHAR AS SCC,
    fuelTypeID, modelYearID, temperature, relHumidity, ratePerVehicle, countyID, monthID
FROM results.ratePerProfile
WHERE MOVESRunID IN (SELECT MOVESRunID FROM results.run WHERE status = 'finished')
