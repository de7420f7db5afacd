-- A run's results, in grams.
SELECT
    yearID, monthID, dayID, hourID, stateID, countyID, pollutantID, processID,
    sourceTypeID, regClassID, fuelTypeID, modelYearID, roadTypeID,
    emissionQuant * $grams_per_unit AS grams
FROM results.movesOutput
WHERE MOVESRunID = $run
