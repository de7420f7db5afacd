-- An E10 for each month, numbered 101 to 112, a diesel and an E85.
SELECT 100 + monthID AS fuelFormulationID, 12 AS fuelSubtypeID FROM range(1, 13) AS months (monthID)
UNION ALL
VALUES (120, 20), (150, 51)
