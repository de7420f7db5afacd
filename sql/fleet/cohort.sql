-- The selected cohorts, with their share by the fuel that they burn: s in docs/method.md. A cohort that only
-- energyConsumption knows of is kept, with no share. Those that evaporate come first, so cohortID numbers them too.
-- Reads:  built, fuelUsageFraction, energy_cohort, selected_vehicle, model_year, ageCategory, fuelType
-- Grain:  cohortID
-- Source: MOVES5, source bin distribution generator
WITH burned AS (
    SELECT
        sourceTypeID, modelYearID, regClassID,
        coalesce(fuelSupplyFuelTypeID, fuelTypeID) AS fuelTypeID,
        builtShare * coalesce(usageFraction, 1) AS share
    FROM built
    LEFT JOIN fuelUsageFraction ON sourceBinFuelTypeID = fuelTypeID
    WHERE share > 0
    UNION ALL
    SELECT sourceTypeID, modelYearID, regClassID, fuelTypeID, 0 FROM energy_cohort
),

total AS (
    SELECT sourceTypeID, modelYearID, fuelTypeID, regClassID, sum(share) AS burnShare
    FROM burned
    GROUP BY ALL
)

SELECT
    sourceTypeID, regClassID, fuelTypeID, modelYearID, ageID, ageGroupID,
    sourceTypeIndex,
    coalesce(builtShare, 0) AS builtShare,
    burnShare,
    coalesce(subjectToEvapCalculations = 'Y' AND burnShare > 0, false) AS evaporates,
    row_number() OVER (ORDER BY evaporates DESC, sourceTypeID, regClassID, fuelTypeID, modelYearID) - 1 AS cohortID
FROM total
JOIN selected_vehicle USING (sourceTypeID, fuelTypeID)
JOIN model_year USING (modelYearID)
JOIN ageCategory USING (ageID)
LEFT JOIN built USING (sourceTypeID, modelYearID, fuelTypeID, regClassID)
LEFT JOIN fuelType USING (fuelTypeID)
WHERE isSelected = 1
ORDER BY cohortID
