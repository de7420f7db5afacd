-- The weight of the I/M rate for each cohort that a program covers: c in docs/method.md. It can exceed 1.
-- Grain:  cohortID, processID, IMProgramID. weight is NULL where imFactor has no row.
SELECT cohortID, polProcessID % 100 AS processID, IMProgramID, IMFactor * complianceFactor / 100 AS weight
FROM cohort
JOIN imCoverage USING (sourceTypeID, fuelTypeID)
JOIN pollutantProcessModelYear USING (polProcessID, modelYearID)
LEFT JOIN imFactor
    USING (polProcessID, inspectFreq, testStandardsID, sourceTypeID, fuelTypeID, IMModelYearGroupID, ageGroupID)
WHERE evaporates = 1 AND modelYearID BETWEEN begModelYearID AND endModelYearID
ORDER BY ALL
