SELECT
    regClassID, y.modelYearID,
    CASE regClassID
        WHEN 10 THEN 0 WHEN 20 THEN cars WHEN 30 THEN (lightTrucks + heavierLightTrucks) / 2 ELSE heavyTrucks
    END / 100 AS equippedFraction
FROM classes, (FROM model_years) AS y
ASOF JOIN orvr_phase_in AS p ON y.modelYearID >= p.modelYearID
