-- Names for IDs, under the columns of MOVES's output table.
SELECT fuelSubtypeID, fuelTypeID, fuelSubtypeDesc AS fuelSubtypeName FROM fuelSubtype
