-- Each cohort's response to each ethanol bin.
-- Reads:  cohort, pollutantProcessModelYear, hcPermeationCoeff
-- Grain:  cohortID, etohThreshID
-- Source: EPA-420-R-14-014, section 3.2.3
SELECT cohortID, fuelTypeID, etohThreshID, fuelAdjustment, fuelAdjustmentGPA
FROM cohort
JOIN pollutantProcessModelYear USING (modelYearID)
JOIN hcPermeationCoeff USING (polProcessID, fuelMYGroupID)
WHERE evaporates = 1 AND polProcessID = 111
