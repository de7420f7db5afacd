-- The terms that divide THC into hydrocarbons, for each kind of vehicle on each subtype of its fuel that is sold.
-- A term with no row is 0. Source types do not differ, so kindID stands for a fuel, class and model year.
-- Reads:  vehicle_kind, sold_subtype, selected_output, methaneTHCRatio, hcSpeciation
-- Grain:  kindID, processID, fuelSubtypeID
-- Source: MOVES5, HC speciation calculator
WITH wanted AS (
    SELECT kindID, fuelTypeID, regClassID, modelYearID, processID, fuelSubtypeID
    FROM vehicle_kind
    JOIN sold_subtype USING (fuelTypeID)
    CROSS JOIN (SELECT DISTINCT processID FROM selected_output)
),

methane AS (
    SELECT kindID, processID, fuelSubtypeID, sum(CH4THCRatio) AS methane
    FROM wanted
    JOIN methaneTHCRatio USING (processID, fuelSubtypeID, regClassID)
    WHERE modelYearID BETWEEN beginModelYearID AND endModelYearID
    GROUP BY ALL
),

term AS (
    SELECT
        kindID, processID, fuelSubtypeID,
        sum(speciationConstant) FILTER (pollutantID = 80) AS NMOGConstant,
        sum(oxySpeciation) FILTER (pollutantID = 80) AS NMOGPerOxygen,
        count(*) FILTER (pollutantID = 80) AS NMOGRows,
        sum(speciationConstant) FILTER (pollutantID = 87) AS VOCConstant,
        sum(oxySpeciation) FILTER (pollutantID = 87) AS VOCPerOxygen,
        count(*) FILTER (pollutantID = 87) AS VOCRows
    FROM wanted
    JOIN (SELECT *, polProcessID // 100 AS pollutantID, polProcessID % 100 AS processID FROM hcSpeciation)
        USING (processID, fuelSubtypeID, regClassID)
    WHERE modelYearID BETWEEN beginModelYearID AND endModelYearID
    GROUP BY ALL
)

SELECT
    kindID, processID, fuelSubtypeID, fuelTypeID,
    coalesce(methane, 0) AS methane,
    coalesce(NMOGConstant, 0) AS NMOGConstant,
    coalesce(NMOGPerOxygen, 0) AS NMOGPerOxygen,
    coalesce(NMOGRows, 0) AS NMOGRows,
    coalesce(VOCConstant, 0) AS VOCConstant,
    coalesce(VOCPerOxygen, 0) AS VOCPerOxygen,
    coalesce(VOCRows, 0) AS VOCRows
FROM wanted
LEFT JOIN methane USING (kindID, processID, fuelSubtypeID)
LEFT JOIN term USING (kindID, processID, fuelSubtypeID)
