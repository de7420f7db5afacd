-- The weight that each program gives to the I/M rate of each cohort that it covers: c in docs/method.md. It can exceed
-- 1, and is NULL where imFactor has no row.
-- Reads:  cohort, imCoverage, pollutantProcessModelYear, imFactor
-- Grain:  cohortID, processID, IMProgramID
-- Source: MOVES5, I/M adjustment of the evaporative calculators
SELECT cohortID, polProcessID % 100 AS processID, IMProgramID, IMFactor * complianceFactor / 100 AS weight
FROM cohort
JOIN imCoverage USING (sourceTypeID, fuelTypeID)
JOIN pollutantProcessModelYear USING (polProcessID, modelYearID)
LEFT JOIN imFactor
    USING (polProcessID, inspectFreq, testStandardsID, sourceTypeID, fuelTypeID, IMModelYearGroupID, ageGroupID)
WHERE evaporates = 1 AND modelYearID BETWEEN begModelYearID AND endModelYearID
ORDER BY ALL
