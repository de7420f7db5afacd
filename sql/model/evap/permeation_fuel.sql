-- Each cohort's response to each ethanol bin.
-- Grain:  cohortID, etohThreshID
SELECT cohortID, etohThreshID, fuelAdjustment, fuelAdjustmentGPA
FROM cohort
JOIN pollutantProcessModelYear USING (modelYearID)
JOIN hcPermeationCoeff USING (polProcessID, fuelMYGroupID)
WHERE evaporates = 1 AND polProcessID = 111
