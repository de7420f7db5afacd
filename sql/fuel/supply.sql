-- The formulations sold in each month. One whose ethanol does not fit its subtype takes the subtype that it fits,
-- as MOVES's importer has it.
-- Reads:  fuelSupply, fuelFormulation, fuelSubtype, fuelType, ethanolSubtype, etohBin, modelConstant
-- Grain:  monthID, fuelFormulationID
-- Batch:  fuelSupply, fuelFormulation
-- Source: MOVES5, fuel importer and HC speciation calculator
WITH fitting AS (
    SELECT fuelTypeID, min(fuelSubtypeID) AS fuelSubtypeID, ethanolLow, ethanolHigh
    FROM ethanolSubtype
    JOIN fuelSubtype USING (fuelSubtypeID)
    GROUP BY ALL
),

formulation AS (
    SELECT
        f.* EXCLUDE (fuelSubtypeID), s.fuelTypeID, f.fuelSubtypeID AS givenSubtypeID,
        if(f.ETOHVolume < own.ethanolLow OR f.ETOHVolume >= own.ethanolHigh, fitting.fuelSubtypeID, NULL) AS refitted,
        coalesce(refitted, f.fuelSubtypeID) AS fuelSubtypeID
    FROM fuelFormulation AS f
    JOIN fuelSubtype AS s USING (fuelSubtypeID)
    LEFT JOIN ethanolSubtype AS own USING (fuelSubtypeID)
    LEFT JOIN fitting
        ON fitting.fuelTypeID = s.fuelTypeID
        AND f.ETOHVolume >= fitting.ethanolLow AND f.ETOHVolume < fitting.ethanolHigh
)

SELECT
    place, monthGroupID AS monthID, fuelFormulationID, f.fuelTypeID, f.fuelSubtypeID, givenSubtypeID, marketShare,
    RVP, ETOHVolume, MTBEVolume, ETBEVolume, TAMEVolume, benzeneContent, volToWtPercentOxy,
    coalesce(etohThreshID, -1) AS etohThreshID,
    coalesce(ETOHVolume, 0) + coalesce(MTBEVolume, 0) + coalesce(ETBEVolume, 0) + coalesce(TAMEVolume, 0) AS oxygenate,
    oxygenate * coalesce(volToWtPercentOxy, ethanolOxygen) AS oxygen,
    energyContent * fuelDensity AS kilojoulesPerGallon
FROM fuelSupply
JOIN formulation AS f USING (place, fuelFormulationID)
LEFT JOIN fuelSubtype AS s ON s.fuelSubtypeID = f.fuelSubtypeID
LEFT JOIN fuelType AS t ON t.fuelTypeID = f.fuelTypeID
LEFT JOIN etohBin ON ETOHVolume >= etohThreshLow AND ETOHVolume < etohThreshHigh
CROSS JOIN (SELECT max(value) AS ethanolOxygen FROM modelConstant WHERE constantName = 'ethanolOxygen')
WHERE marketShare > 0
ORDER BY place, monthID, fuelFormulationID
