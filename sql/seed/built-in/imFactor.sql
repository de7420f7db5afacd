-- From: im_factors
WITH test_part (testStandardsID, parts) AS (
    VALUES (41, [41]), (42, [42]), (43, [43]), (44, [41, 42]), (45, [41, 43]), (46, [42, 43]), (47, [41, 42, 43])
),

factor AS (
    SELECT
        testStandardsID, inspectFreq, IMModelYearGroupID,
        round(sum(CASE
            WHEN modelYearID <= 1977 THEN to1977
            WHEN modelYearID <= 1995 THEN to1995
            WHEN modelYearID <= 1998 THEN to1995 + [0.2, 0.4, 0.9][modelYearID - 1995] * (to2003 - to1995)
            WHEN modelYearID <= 2003 THEN to2003
            ELSE later
        END), 6) AS IMFactor
    FROM test_part
    JOIN im_factors ON list_contains(parts, test), model_years
    WHERE opensGroup AND modelYearID <= 2004
    GROUP BY ALL
)

SELECT 112 AS polProcessID, factor.*, sourceTypeID, fuelTypeID, ageGroupID
FROM factor, source_types, age_groups, unnest([1, 5]) AS fuels (fuelTypeID)
