-- From: car_economy other_economy roads
-- assumption: E85, and diesel in light vehicles, go as far as their energy per gallon says, relative to E10.
WITH cars AS (
    SELECT list(modelYearID ORDER BY modelYearID) AS years, list(milesPerGallon ORDER BY modelYearID) AS economies
    FROM car_economy
),

energy AS (
    SELECT fuelTypeID, energyContent * fuelDensity AS perGallon
    FROM (FROM "built-in".fuelSubtype WHERE fuelSubtypeID IN (12, 20, 51))
    JOIN (FROM "built-in".fuelType) USING (fuelTypeID)
)

SELECT
    sourceTypeID, fuelTypeID, modelYearID, roadTypeID,
    round(
        coalesce(o.milesPerGallon, ratioToCars * interpolate(modelYearID, years, economies)) * relativeEconomy
        * if(fuelTypeID = 2 AND sourceTypeID > 40, 1, perGallon / (SELECT perGallon FROM energy WHERE fuelTypeID = 1)),
        3
    ) AS milesPerGallon
FROM source_types
JOIN other_economy AS o ON sourceTypeID BETWEEN firstType AND lastType, cars, energy, model_years, roads
