-- From: fuel_mix class_mix
-- assumption: the rest is diesel; from 2020, whatever exceeds 2012's diesel share is electric. Rows with no share let an avft
-- table bring in any fuel.
WITH curve AS (
    SELECT sourceTypeID, fuelTypeID, list(year::INT ORDER BY year) AS years, list(percent / 100 ORDER BY year) AS shares
    FROM (FROM fuel_mix UNPIVOT (percent FOR year IN (COLUMNS('^[0-9]'))))
    JOIN source_types ON sourceTypeID BETWEEN firstType AND lastType
    GROUP BY sourceTypeID, fuelTypeID
),

mix AS (
    SELECT
        sourceTypeID, modelYearID,
        sum(interpolate(modelYearID, years, shares) * (fuelTypeID = 1)::INT) AS gasoline,
        sum(interpolate(modelYearID, years, shares) * (fuelTypeID = 5)::INT) AS flex,
        1 - sum(interpolate(modelYearID, years, shares)) AS rest,
        1 - sum(interpolate(2012, years, shares)) AS restIn2012
    FROM curve, model_years
    GROUP BY sourceTypeID, modelYearID
),

technology (fuelTypeID, engTechID) AS (VALUES (1, 1), (2, 1), (3, 1), (5, 1), (9, 30), (9, 40))

SELECT
    sourceTypeID * 10000 + modelYearID AS sourceTypeModelYearID,
    sourceTypeID, modelYearID, fuelTypeID, engTechID, regClassID,
    percent / 100 AS stmyFuelEngFraction,
    abs(round(percent / 100 * CASE
        WHEN fuelTypeID = 1 THEN gasoline
        WHEN fuelTypeID = 5 THEN flex
        WHEN fuelTypeID = 2 THEN if(modelYearID < 2020, rest, least(rest, restIn2012))
        WHEN engTechID = 30 AND modelYearID >= 2020 THEN greatest(rest - restIn2012, 0)
        ELSE 0
    END, 12)) AS stmyFraction
FROM mix
JOIN class_mix ON sourceTypeID BETWEEN firstType AND lastType, technology
