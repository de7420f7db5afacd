-- The selected cohorts, with their share by the fuel that they burn: s in docs/method.md. A cohort that only
-- energyConsumption knows of is kept, with no share. Those that evaporate come first, so cohortID indexes them too.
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
    SELECT sourceTypeID, modelYearID, regClassID, fuelTypeID, 0 FROM energyCohort
),

total AS (
    SELECT sourceTypeID, modelYearID, fuelTypeID, regClassID, sum(share ORDER BY share) AS burnShare
    FROM burned
    GROUP BY ALL
)

SELECT
    sourceTypeID, regClassID, fuelTypeID, modelYearID, ageID, ageGroupID,
    coalesce(builtShare, 0) AS builtShare,
    burnShare,
    coalesce(subjectToEvapCalculations = 'Y' AND burnShare > 0, false) AS evaporates,
    row_number() OVER (ORDER BY evaporates DESC, sourceTypeID, regClassID, fuelTypeID, modelYearID) - 1 AS cohortID
FROM total
JOIN selectedVehicle USING (sourceTypeID, fuelTypeID)
JOIN selectedModelYear USING (modelYearID)
JOIN ageCategory USING (ageID)
LEFT JOIN built USING (sourceTypeID, modelYearID, fuelTypeID, regClassID)
LEFT JOIN fuelType USING (fuelTypeID)
ORDER BY cohortID
