-- From: relative_mileage
WITH curve AS (
    SELECT sourceTypeID, list(age::INT ORDER BY age::INT) AS ages, list(mileage ORDER BY age::INT) AS mileages
    FROM (FROM relative_mileage UNPIVOT (mileage FOR age IN (COLUMNS('^[0-9]'))))
    JOIN source_types ON sourceTypeID BETWEEN firstType AND lastType
    GROUP BY sourceTypeID
)

SELECT ageID, sourceTypeID, interpolate(ageID, ages, mileages) AS relativeMAR FROM curve, range(41) AS every (ageID)
