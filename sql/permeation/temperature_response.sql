-- Each cohort's tank temperature group, or -1, and its response to temperature. A class's own row wins over class 0's.
-- Reads:  cohort, pollutantProcessModelYear, sourceTypeModelYearGroup, tank_group, temperatureAdjustment
-- Grain:  cohortID
-- Source: MOVES5, evaporative permeation calculator
SELECT
    cohortID,
    coalesce(any_value(groupIndex), -1) AS groupIndex,
    arg_max(tempAdjustTermA, t.regClassID)::DOUBLE AS tempAdjustTermA,
    arg_max(tempAdjustTermB, t.regClassID)::DOUBLE AS tempAdjustTermB
FROM cohort AS c
LEFT JOIN (FROM pollutantProcessModelYear WHERE polProcessID = 111) USING (modelYearID)
LEFT JOIN sourceTypeModelYearGroup USING (sourceTypeID, modelYearGroupID)
LEFT JOIN tank_group USING (sourceTypeID, tankTemperatureGroupID)
LEFT JOIN temperatureAdjustment AS t
    ON t.fuelTypeID = c.fuelTypeID AND t.regClassID IN (0, c.regClassID)
    AND modelYearID BETWEEN minModelYearID AND maxModelYearID
WHERE evaporates = 1
GROUP BY cohortID
ORDER BY cohortID
