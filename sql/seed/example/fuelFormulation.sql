-- From: maricopa_fuels
-- One diesel stands for the county's twelve, which differ only in sulfur.
SELECT series + monthID AS fuelFormulationID, fuelSubtypeID, ETOHVolume, 0 AS MTBEVolume, maricopa_fuels.* EXCLUDE (monthID)
FROM maricopa_fuels, (VALUES (11100, 12, 10), (21100, 10, 0)) AS blends (series, fuelSubtypeID, ETOHVolume)
UNION ALL BY NAME
SELECT 31000 AS fuelFormulationID, 20 AS fuelSubtypeID, 0 AS RVP, 0 AS ETOHVolume
