-- From: study_rates study_seasons study_heavy_gasoline study_diesel study_risks study_borrowers
-- derived: rows whose basis is not "printed" are worked out from those tables.
WITH annual AS (
    SELECT * REPLACE (yearID::INT AS yearID) FROM study_rates UNPIVOT (annualRate FOR yearID IN (COLUMNS('^[0-9]')))
),

tier_2 AS (FROM annual WHERE controlNumber = 2),

diesel AS (
    SELECT controlNumber, yearID, annualRate FROM annual WHERE (areaCode, pollutantID) = ('AT', 100) AND yearID >= 2007
    UNION ALL
    SELECT 7, yearID, annualRate FROM tier_2 WHERE (areaCode, pollutantID) = ('AT', 100)
    UNION ALL
    FROM study_diesel
),

-- The exposure that 1 mg/mi gives in each city and year.
per_rate AS (
    SELECT areaCode, now.yearID, avg(coExposure / coEmissionFactor) / 1000 * any_value(now.areaVMT / base.areaVMT) AS gives
    FROM "built-in".coExposure
    JOIN "built-in".coEmissionFactor USING (areaCode, quarter)
    JOIN "built-in".areaVMT AS now USING (areaCode)
    JOIN "built-in".areaVMT AS base USING (areaCode)
    WHERE populationGroup = 'total population' AND base.yearID = 1990
    GROUP BY ALL
),

-- Where several give a rate, the first is taken.
offer AS (
    SELECT 1 AS choice, *, 'printed' AS basis FROM study_seasons
    UNION ALL BY NAME
    SELECT 2 AS choice, *, 'printed' AS basis FROM annual
    UNION ALL BY NAME
    SELECT 3 AS choice, annual.* REPLACE (region AS areaCode), 'printed' AS basis
    FROM annual JOIN study_borrowers USING (areaCode)
    UNION ALL BY NAME  -- The study's diesel PM knows no fuel or climate.
    SELECT 4 AS choice, areaCode, 100 AS pollutantID, diesel.*, if(controlNumber > 7, 'printed', 'derived') AS basis
    FROM diesel, "built-in".studyArea
    WHERE areaCode NOT IN ('URBAN', 'RURAL')
    UNION ALL BY NAME  -- Scenarios 8 and 9 change nothing else.
    SELECT 5 AS choice, * REPLACE (unnest([8, 9]) AS controlNumber), 'derived' AS basis
    FROM (FROM study_seasons UNION ALL BY NAME FROM tier_2 ANTI JOIN study_seasons USING (areaCode, yearID, pollutantID))
    UNION ALL BY NAME
    SELECT
        6 AS choice, areaCode, yearID, 7 AS controlNumber, pollutantID,
        round(annualRate + classShare * (withStandards - without), 4) AS annualRate, 'derived' AS basis
    FROM tier_2
    JOIN study_heavy_gasoline USING (areaCode, yearID, pollutantID)
    JOIN (FROM "built-in".vehicleClassShare WHERE (controlNumber, vehicleClass) = (0, 'HDGV')) USING (yearID)
    UNION ALL BY NAME
    SELECT
        7 AS choice, areaCode, per_rate.yearID, controlNumber, 20 AS pollutantID,
        round(risk * 70 / 2.18 / gives, 2) AS annualRate, 'inferred' AS basis
    FROM study_risks UNPIVOT (risk FOR year IN (COLUMNS('^[0-9]')))
    JOIN per_rate USING (areaCode)
    WHERE per_rate.yearID = year::INT
)

SELECT * EXCLUDE (choice) FROM offer
QUALIFY choice = min(choice) OVER (PARTITION BY areaCode, yearID, controlNumber, pollutantID)
