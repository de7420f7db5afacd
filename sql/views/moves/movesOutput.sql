-- Emissions of finished runs, with MOVES's columns. One that was summed over is NULL.
SELECT
    MOVESRunID, 1 AS iterationID, yearID, monthID, dayID, hourID, stateID, countyID,
    NULL::INT AS zoneID, NULL::INT AS linkID, pollutantID, processID, sourceTypeID, regClassID, fuelTypeID,
    NULL::INT AS fuelSubTypeID, modelYearID, roadTypeID,
    (2200000000 + fuelTypeID * 1000000 + sourceTypeID * 10000 + roadTypeID * 100 + processID)::VARCHAR AS SCC,
    NULL::INT AS engTechID, NULL::INT AS sectorID, NULL::INT AS hpID, emissionQuant,
    NULL::DOUBLE AS emissionQuantMean, NULL::DOUBLE AS emissionQuantSigma
FROM results.movesOutput
WHERE MOVESRunID IN (SELECT MOVESRunID FROM results.run WHERE status = 'finished')
