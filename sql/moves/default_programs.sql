-- The evaporative I/M programs that MOVES's own database has for some source types in a county and year.
SELECT
    polProcessID, yearID, sourceTypeID, fuelTypeID, IMProgramID, inspectFreq, testStandardsID, begModelYearID,
    endModelYearID, complianceFactor
FROM inputs.imCoverage
WHERE layer = 'imported' AND countyID = $county AND yearID = $year AND list_contains($types, sourceTypeID)
    AND polProcessID IN (112, 113)
ORDER BY ALL
