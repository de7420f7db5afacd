-- From: maricopa_ages
SELECT
    sourceTypeID::INT AS sourceTypeID, 2011 AS yearID, ageID,
    round(printed / sum(printed) OVER (PARTITION BY sourceTypeID), 14) AS ageFraction
FROM maricopa_ages UNPIVOT (printed FOR sourceTypeID IN (COLUMNS('^[0-9]')))
