-- What each cohort's own equipment does for refueling. A cohort with no row has none.
-- Grain:  cohortID
SELECT
    cohortID,
    coalesce(orvr.refuelingTechAdjustment, 0) AS working,
    coalesce(controlledRefuelingRate, 0) AS controlledRate,
    coalesce(spill.refuelingTechAdjustment, 0) AS spillCut,
    coalesce(equippedFraction, 0) AS equipped
FROM cohort
LEFT JOIN (FROM refuelingControlTechnology WHERE processID = 18) AS orvr
    USING (sourceTypeID, regClassID, fuelTypeID, modelYearID, ageID)
LEFT JOIN (FROM sourceTypeTechAdjustment WHERE processID = 19) AS spill USING (sourceTypeID, modelYearID)
LEFT JOIN orvrPhaseIn USING (regClassID, modelYearID)
ORDER BY cohortID
