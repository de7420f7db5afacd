-- From: national_vehicles
SELECT yearID, sourceTypeID::INT AS sourceTypeID, sourceTypePopulation
FROM national_vehicles UNPIVOT (sourceTypePopulation FOR sourceTypeID IN (COLUMNS('^[0-9]')))
