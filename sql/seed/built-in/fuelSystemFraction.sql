-- From: fuel_systems
WITH cohort AS (
    SELECT regClassID, modelYearID, CASE regClassID WHEN 10 THEN 'motorcycle' WHEN 20 THEN 'car' ELSE 'truck' END AS vehicle
    FROM classes, model_years
),

percent AS (
    SELECT regClassID, cohort.modelYearID, PFI, TBI, 100 - PFI - TBI AS carbureted
    FROM cohort
    ASOF JOIN fuel_systems AS f ON f.vehicle = cohort.vehicle AND cohort.modelYearID >= f.modelYearID
)

SELECT regClassID, modelYearID, fuelSystem, abs(round(share / 100, 6)) AS fuelSystemFraction
FROM percent UNPIVOT (share FOR fuelSystem IN (carbureted, TBI, PFI))
