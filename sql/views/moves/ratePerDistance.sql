-- Rates on roads from finished runs, with MOVES's columns and the county.
SELECT
    MOVESScenarioID, MOVESRunID, yearID, monthID, dayID, hourID,
    countyID * 10000 + roadTypeID * 100 + avgSpeedBinID AS linkID, pollutantID, processID, sourceTypeID, regClassID,
    (2200000000 + fuelTypeID * 1000000 + sourceTypeID * 10000 + roadTypeID * 100 + processID)::VARCHAR AS SCC,
    fuelTypeID, modelYearID, roadTypeID, avgSpeedBinID, temperature, relHumidity, ratePerDistance, countyID
FROM results.ratePerDistance
WHERE MOVESRunID IN (SELECT MOVESRunID FROM results.run WHERE status = 'finished')
