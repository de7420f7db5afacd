-- published: in MOVES5, flex-fuel vehicles burn E85 1.79 % of the time.
SELECT 0 AS countyID, fuelYearID, 0 AS modelYearGroupID, usage.*
FROM range(1999, 2061) AS years (fuelYearID),
    (VALUES (1, 1, 1), (2, 2, 1), (3, 3, 1), (9, 9, 1), (5, 1, 0.9821), (5, 5, 0.0179))
        AS usage (sourceBinFuelTypeID, fuelSupplyFuelTypeID, usageFraction)
