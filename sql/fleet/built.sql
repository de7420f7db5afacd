-- Each cohort's share of its source type and model year, by the fuel that it is built for: r in docs/method.md.
-- Where avft has a source type and model year, its mix of fuels and engines replaces the default one. A share that
-- is the default one but for the rounding of EPA's 12 decimals stays as it was, so that the default mix changes nothing.
-- Reads:  sampleVehiclePopulation, avft
-- Grain:  sourceTypeID, modelYearID, fuelTypeID, regClassID
-- Source: MOVES5, source bin distribution generator and AVFT strategy
WITH share AS (
    SELECT
        sourceTypeID, modelYearID, fuelTypeID, regClassID, stmyFraction,
        if(swapped.modelYearID IS NULL, stmyFraction, coalesce(fuelEngFraction, 0) * stmyFuelEngFraction) AS ownShare
    FROM sampleVehiclePopulation
    LEFT JOIN (SELECT DISTINCT sourceTypeID, modelYearID FROM avft) AS swapped USING (sourceTypeID, modelYearID)
    LEFT JOIN avft USING (sourceTypeID, modelYearID, fuelTypeID, engTechID)
)

SELECT
    sourceTypeID, modelYearID, fuelTypeID, regClassID,
    sum(if(ownShare > 0 AND abs(ownShare - stmyFraction) < 1e-11, stmyFraction, ownShare)) AS builtShare
FROM share
GROUP BY ALL
HAVING builtShare > 0
ORDER BY ALL
