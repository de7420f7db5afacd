-- Each cohort's tank temperature group and response to temperature. A class's own row wins over class 0's.
-- Grain:  cohortID
SELECT
    cohortID,
    coalesce(any_value(tankTemperatureGroupID), -1) AS tankTemperatureGroupID,
    arg_max(tempAdjustTermA, t.regClassID)::DOUBLE AS termA,
    arg_max(tempAdjustTermB, t.regClassID)::DOUBLE AS termB
FROM cohort AS c
LEFT JOIN (FROM pollutantProcessModelYear WHERE polProcessID = 111) USING (modelYearID)
LEFT JOIN sourceTypeModelYearGroup USING (sourceTypeID, modelYearGroupID)
LEFT JOIN temperatureAdjustment AS t
    ON t.fuelTypeID = c.fuelTypeID AND t.regClassID IN (0, c.regClassID)
    AND modelYearID BETWEEN minModelYearID AND maxModelYearID
WHERE evaporates = 1
GROUP BY cohortID
ORDER BY cohortID
