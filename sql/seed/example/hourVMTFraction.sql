-- From: maricopa_hours
SELECT
    sourceTypeID, roadTypeID, dayID, hourID,
    CASE
        WHEN roadTypeID IN (2, 4) THEN if(dayID = 5, weekdayRestricted, weekendRestricted)
        WHEN dayID = 5 THEN weekday
        ELSE if(roadTypeID = 1, weekend, weekendUnrestricted)
    END AS hourVMTFraction
FROM source_types, maricopa_hours, range(1, 6) AS road (roadTypeID), unnest([2, 5]) AS days (dayID)
