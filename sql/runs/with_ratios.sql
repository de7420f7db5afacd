-- The pollutants and processes that have a ratio to VOC in some layers.
SELECT DISTINCT polProcessID
FROM (
    SELECT layer, polProcessID FROM inputs.generalFuelRatioExpression
    UNION ALL SELECT layer, polProcessID FROM inputs.ATRatioNonGas WHERE ATRatio IS NOT NULL
    UNION ALL SELECT layer, polProcessID FROM inputs.minorHAPRatio WHERE atRatio IS NOT NULL
    UNION ALL SELECT layer, polProcessID FROM inputs.pahGasRatio WHERE atRatio IS NOT NULL
)
WHERE list_contains($layers, layer)
