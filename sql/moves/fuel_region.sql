-- A county's fuel region in one layer and fuel year.
SELECT min(regionID) FROM inputs.regionCounty
WHERE layer = ? AND countyID = ? AND fuelYearID = ? AND regionCodeID = 1
