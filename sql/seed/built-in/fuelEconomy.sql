-- From: car_economy fleet_economy roads
-- assumption: E85, and diesel in light vehicles, go as far as their energy per gallon says, relative to E10.
WITH cars AS (
    SELECT list(modelYearID ORDER BY modelYearID) AS years, list(milesPerGallon ORDER BY modelYearID) AS economies
    FROM car_economy
),

energy AS (
    SELECT fuelTypeID, energyContent * fuelDensity AS perGallon
    FROM (FROM "built-in".fuelSubtype WHERE fuelSubtypeID IN (12, 20, 51))
    JOIN (FROM "built-in".fuelType) USING (fuelTypeID)
),

-- How economy goes with the model year and the road, on no particular scale.
shape AS (
    SELECT
        sourceTypeID, modelYearID, roadTypeID, followsCars,
        if(followsCars = 1, interpolate(modelYearID, years, economies), 1) * relativeEconomy AS economy
    FROM source_types
    JOIN fleet_economy ON sourceTypeID BETWEEN firstType AND lastType, cars, model_years, roads
),

gasoline AS (
    SELECT sourceTypeID, modelYearID, sum(stmyFraction) AS builtShare FROM national_fleet_mix WHERE fuelTypeID = 1 GROUP BY ALL
),

-- That scale's miles per gallon for the nation's fleet of 2022.
fleet AS (
    SELECT sourceTypeID, sum(miles) / sum(miles / economy) AS fleetEconomy
    FROM (
        SELECT sourceTypeID, economy, ageFraction * relativeMAR * roadTypeVMTFraction * if(followsCars = 1, builtShare, 1) AS miles
        FROM (
            SELECT sourceTypeID, age::INT AS ageID, yearID - ageID AS modelYearID, ageFraction
            FROM (FROM national_ages WHERE yearID = 2022) UNPIVOT (ageFraction FOR age IN (COLUMNS('^[0-9]')))
        )
        JOIN mileages USING (sourceTypeID, ageID)
        JOIN shape USING (sourceTypeID, modelYearID)
        JOIN (SELECT * REPLACE (roadTypeID::INT AS roadTypeID) FROM example.roadTypeDistribution) USING (sourceTypeID, roadTypeID)
        LEFT JOIN gasoline USING (sourceTypeID, modelYearID)
    )
    GROUP BY sourceTypeID
)

SELECT
    sourceTypeID, fuelTypeID, modelYearID, roadTypeID,
    round(
        economy / fleetEconomy * coalesce(
            if(fuelTypeID = 2, f.diesel, NULL),
            f.gasoline * perGallon / (SELECT perGallon FROM energy WHERE fuelTypeID = 1)
        ),
        3
    ) AS milesPerGallon,
    if(fuelTypeID = 2, dieselOffNetwork, gasolineOffNetwork) AS offNetworkShare
FROM shape
JOIN fleet USING (sourceTypeID)
JOIN fleet_economy AS f ON sourceTypeID BETWEEN firstType AND lastType, energy
