-- The pollutants and processes that have a ratio to VOC in some layers.
SELECT polProcessID FROM inputs.minorHAPRatio WHERE atRatio IS NOT NULL AND list_contains($layers, layer)
UNION
SELECT polProcessID FROM inputs.pahGasRatio WHERE atRatio IS NOT NULL AND list_contains($layers, layer)
