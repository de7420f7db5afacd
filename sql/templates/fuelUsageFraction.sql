-- What flex-fuel vehicles can burn.
SELECT countyID, yearID AS fuelYearID, 0 AS modelYearGroupID, 5 AS sourceBinFuelTypeID, unnest([1, 5]) AS fuelSupplyFuelTypeID
FROM chosen
