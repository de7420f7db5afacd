-- From: maricopa_fuels
SELECT 4013 AS fuelRegionID, 2011 AS fuelYearID, monthID AS monthGroupID, series + monthID * monthly AS fuelFormulationID, marketShare
FROM maricopa_fuels, (VALUES (11100, 1, 0.95), (21100, 1, 0.05), (31000, 0, 1)) AS blends (series, monthly, marketShare)
