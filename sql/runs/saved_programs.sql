-- The I/M programs that a run applied. County 0 serves those with no entry of their own.
SELECT
    countyID, runInput.yearID, IMProgramID, testStandardsID, inspectFreq, polProcessID % 100 AS processID,
    list(DISTINCT sourceTypeID), begModelYearID, endModelYearID, min(complianceFactor), max(complianceFactor)
FROM runInput
JOIN used.imCoverage USING (setID)
WHERE MOVESRunID = $run AND inputName = 'imCoverage'
GROUP BY ALL
ORDER BY processID, IMProgramID, begModelYearID, runInput.yearID, countyID, endModelYearID
