-- The classes of vehicle that travel in an area, but have no exhaust rates there.
SELECT vehicleClass FROM class_share, (SELECT DISTINCT areaCode FROM exhaust)
WHERE classShare > 0 AND (areaCode, vehicleClass) NOT IN (SELECT (areaCode, vehicleClass) FROM exhaust)
