-- The results of a run of dates, in grams. The date is a number, such as 20200714.
SELECT
    yearID, monthID, dayID, hourID, stateID, countyID, pollutantID, processID,
    sourceTypeID, regClassID, fuelTypeID, modelYearID, roadTypeID,
    year(date) * 10000 + month(date) * 100 + day(date) AS date, emissionQuant * $grams_per_unit AS grams
FROM results.datedOutput
WHERE MOVESRunID = $run
