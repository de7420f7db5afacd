-- The rows of the three tables of ratios that bear on each cohort. A model-year group is first × 10000 + last, one
-- year, or 0 for all. pahGasRatio's rows have subtype 0.
--
-- An expression replaces a row of ATRatioNonGas whose whole group lies within its own model years; if they overlap in
-- part, both count. It replaces the other two tables for the cohorts that it covers.
-- Reads:  ratio_output, cohort_key, sold_subtype, ratio_expression, ATRatioNonGas, minorHAPRatio, pahGasRatio
-- Grain:  cohortID, polProcessID, tableName, fuelSubtypeID, isReplaced
-- Source: MOVES5, air toxics calculator
WITH given AS (
    SELECT 'ATRatioNonGas' AS tableName, polProcessID, sourceTypeID AS onlySourceTypeID, fuelTypeID, fuelSubtypeID, modelYearGroupID, ATRatio AS perVOC
    FROM ATRatioNonGas JOIN sold_subtype USING (fuelSubtypeID)
    UNION ALL
    SELECT 'minorHAPRatio', polProcessID, 0, fuelTypeID, fuelSubtypeID, modelYearGroupID, atRatio
    FROM minorHAPRatio JOIN sold_subtype USING (fuelTypeID, fuelSubtypeID)
    UNION ALL
    SELECT 'pahGasRatio', polProcessID, 0, fuelTypeID, 0, modelYearGroupID, atRatio
    FROM pahGasRatio
),

spanned AS (
    SELECT
        *,
        CASE WHEN modelYearGroupID > 9999 THEN modelYearGroupID // 10000 WHEN modelYearGroupID > 0 THEN modelYearGroupID ELSE 1950 END AS firstYear,
        if(modelYearGroupID > 0, modelYearGroupID % 10000, 2060) AS lastYear
    FROM given
    SEMI JOIN ratio_output USING (polProcessID)
    WHERE perVOC IS NOT NULL
),

of_cohort AS (
    SELECT
        cohortID, polProcessID, tableName, fuelSubtypeID, perVOC,
        EXISTS (
            FROM ratio_expression AS e
            WHERE e.polProcessID = r.polProcessID AND e.fuelTypeID = c.fuelTypeID AND if(
                tableName = 'ATRatioNonGas',
                minModelYearID <= firstYear AND lastYear <= maxModelYearID,
                modelYearID BETWEEN minModelYearID AND maxModelYearID
            )
        ) AS isReplaced
    FROM cohort_key AS c
    JOIN spanned AS r USING (fuelTypeID)
    WHERE onlySourceTypeID IN (0, sourceTypeID) AND modelYearID BETWEEN firstYear AND lastYear
)

SELECT cohortID, polProcessID, tableName, fuelSubtypeID, isReplaced, sum(perVOC) AS perVOC, count(*) AS modelYearGroups
FROM of_cohort
GROUP BY ALL
ORDER BY ALL
