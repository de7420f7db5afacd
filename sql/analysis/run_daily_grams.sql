-- A run's grams on one real day, by county and process, whatever its time step and breakdown.
SELECT
    yearID, monthID, dayID, NULL::INT AS hourID, countyID // 1000 AS stateID, countyID, pollutantID, processID,
    NULL::INT AS sourceTypeID, NULL::INT AS regClassID, NULL::INT AS fuelTypeID, NULL::INT AS modelYearID,
    NULL::INT AS roadTypeID, grams
FROM results.runTotal
WHERE MOVESRunID = $run
