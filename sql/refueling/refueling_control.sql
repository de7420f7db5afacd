-- What each cohort's fuel gives off, and what its own equipment does about it. A cohort with no row has no ORVR.
-- Reads:  cohort, refuelingFactors, refuelingControlTechnology, sourceTypeTechAdjustment, orvrPhaseIn
-- Grain:  cohortID
-- Source: MOVES5, refueling loss calculator; EPA-420-R-14-014, section 3.6
SELECT
    cohortID, fuelTypeID,
    coalesce(minimumRefuelingVaporLoss > -1, false) AS displacesVapor,
    coalesce(refuelingSpillRate, 0) AS refuelingSpillRate,
    coalesce(orvr.refuelingTechAdjustment, 0) AS workingShare,
    coalesce(controlledRefuelingRate, 0) AS controlledRefuelingRate,
    coalesce(spill.refuelingTechAdjustment, 0) AS spillCut,
    coalesce(equippedFraction, 0) AS equippedFraction
FROM cohort
LEFT JOIN refuelingFactors USING (fuelTypeID)
LEFT JOIN (FROM refuelingControlTechnology WHERE processID = 18) AS orvr
    USING (sourceTypeID, regClassID, fuelTypeID, modelYearID, ageID)
LEFT JOIN (FROM sourceTypeTechAdjustment WHERE processID = 19) AS spill USING (sourceTypeID, modelYearID)
LEFT JOIN orvrPhaseIn USING (regClassID, modelYearID)
ORDER BY cohortID
