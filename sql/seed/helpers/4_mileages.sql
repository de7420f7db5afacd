-- Relative mileage at every age.
WITH curve AS (
    SELECT sourceTypeID, list(age::INT ORDER BY age::INT) AS ages, list(mileage ORDER BY age::INT) AS knots
    FROM (FROM relative_mileage UNPIVOT (mileage FOR age IN (COLUMNS('^[0-9]'))))
    JOIN source_types ON sourceTypeID BETWEEN firstType AND lastType
    GROUP BY sourceTypeID
)

SELECT ageID, sourceTypeID, interpolate(ageID, ages, knots) AS relativeMAR FROM curve, range(41) AS every (ageID)
