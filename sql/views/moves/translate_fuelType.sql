-- Names for IDs, under the columns of MOVES's output table.
SELECT fuelTypeID, fuelTypeDesc AS fuelTypeName FROM fuelType
