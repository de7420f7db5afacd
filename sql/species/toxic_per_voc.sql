-- Grams of each toxic per gram of VOC: the sum of what the tables give, over the month's market. A formulation with
-- no ratio adds nothing, and the others are not scaled up for it. Expressions for the same model years are averaged
-- over their source types, and every source type gets that mean.
--
-- MOVES weighs each subtype's ratio by its share of the market. With ratioVOC=formulation it is by its share of the VOC.
-- Reads:  cohort_key, expression_ratio, table_ratio, hydrocarbon_part, methodSetting
-- Grain:  cohortID, polProcessID
-- Source: MOVES5, air toxics calculator
WITH by_model_year AS (
    SELECT fuelTypeID, modelYearID, polProcessID, minModelYearID, maxModelYearID, avg(perVOC) AS perVOC
    FROM (SELECT DISTINCT fuelTypeID, modelYearID, ageID FROM cohort_key)
    JOIN expression_ratio USING (fuelTypeID)
    WHERE modelYearID BETWEEN minModelYearID AND maxModelYearID AND ageID BETWEEN minAgeID AND maxAgeID
    GROUP BY ALL
),

subtype AS (
    SELECT
        kindID, processID, fuelSubtypeID,
        if(
            (SELECT choice FROM methodSetting WHERE setting = 'ratioVOC') = 'market',
            sum(marketShare),
            coalesce(sum(VOC) / nullif(sum(sum(VOC)) OVER (PARTITION BY kindID, processID), 0), 0)
        ) AS weight
    FROM hydrocarbon_part
    GROUP BY kindID, processID, fuelSubtypeID
),

part AS (
    SELECT cohortID, polProcessID, perVOC, true AS byExpression
    FROM cohort_key
    JOIN by_model_year USING (fuelTypeID, modelYearID)
    UNION ALL
    SELECT cohortID, polProcessID, if(fuelSubtypeID = 0, 1, weight) * perVOC, false
    FROM (SELECT *, polProcessID % 100 AS processID FROM table_ratio)
    JOIN cohort_key USING (cohortID)
    LEFT JOIN subtype USING (kindID, processID, fuelSubtypeID)
    WHERE NOT isReplaced::BOOL
)

SELECT cohortID, polProcessID, sum(perVOC) AS perVOC, bool_or(byExpression) AS byExpression
FROM part
GROUP BY ALL
ORDER BY ALL
