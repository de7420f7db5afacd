-- Each cohort's share of its source type and model year, by the fuel that it is built for: r in docs/method.md.
-- Where avft has a source type and model year, its mix of fuels and engines replaces the default one.
-- Reads:  sampleVehiclePopulation, avft
-- Grain:  sourceTypeID, modelYearID, fuelTypeID, regClassID
-- Source: MOVES5, source bin distribution generator and AVFT strategy
SELECT
    sourceTypeID, modelYearID, fuelTypeID, regClassID,
    sum(if(swapped.modelYearID IS NULL, stmyFraction, coalesce(fuelEngFraction, 0) * stmyFuelEngFraction)) AS builtShare
FROM sampleVehiclePopulation
LEFT JOIN (SELECT DISTINCT sourceTypeID, modelYearID FROM avft) AS swapped USING (sourceTypeID, modelYearID)
LEFT JOIN avft USING (sourceTypeID, modelYearID, fuelTypeID, engTechID)
GROUP BY ALL
HAVING builtShare > 0
ORDER BY ALL
