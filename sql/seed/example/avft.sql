-- From: maricopa_buses
SELECT 42 AS sourceTypeID, modelYearID, fuelTypeID::INT AS fuelTypeID, 1 AS engTechID, fuelEngFraction
FROM maricopa_buses UNPIVOT (fuelEngFraction FOR fuelTypeID IN (COLUMNS('^[0-9]')))
JOIN (SELECT modelYearID FROM model_years) ON modelYearID BETWEEN first AND last
