-- The results of runs with --dates: the columns of emissions, and the date. A row is one hour, or one whole day.
SELECT
    MOVESRunID, runName, if(hourID IS NULL, 'day', 'hour') AS timeStep, yearID, monthID, monthName AS month, dayID,
    CASE dayID WHEN 5 THEN 'weekday' WHEN 2 THEN 'weekend day' END AS day, hourID, o.stateID, countyID,
    coalesce(c.countyName, loaded.countyName) AS county,
    pollutantID, pollutantName AS pollutant, processID, processName AS process,
    sourceTypeID, sourceTypeName AS sourceType, regClassID, regClassName AS regClass,
    fuelTypeID, fuelTypeDesc AS fuel, modelYearID, roadTypeID, roadDesc AS roadType,
    emissionQuant, massUnits,
    emissionQuant * @grams_per_unit AS grams,
    grams / @grams_per_ton AS tons, stateName AS state,
    (2200000000 + fuelTypeID * 1000000 + sourceTypeID * 10000 + roadTypeID * 100 + processID)::VARCHAR AS SCC, date
FROM results.datedOutput AS o
JOIN movesRun USING (MOVESRunID)
LEFT JOIN monthOfAnyYear USING (monthID)
LEFT JOIN county AS c USING (countyID)
LEFT JOIN (SELECT countyID, min(countyName) AS countyName FROM inputs.county GROUP BY countyID) AS loaded USING (countyID)
LEFT JOIN state ON state.stateID = o.stateID
LEFT JOIN pollutant USING (pollutantID)
LEFT JOIN emissionProcess USING (processID)
LEFT JOIN sourceUseType USING (sourceTypeID)
LEFT JOIN regulatoryClass USING (regClassID)
LEFT JOIN fuelType USING (fuelTypeID)
LEFT JOIN roadType USING (roadTypeID)
