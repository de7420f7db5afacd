-- From: maricopa_days
SELECT sourceTypeID, monthID, roadTypeID, dayID, round(if(dayID = 5, weekdays, 1 - weekdays), 6) AS dayVMTFraction
FROM source_types, calendar, maricopa_days, unnest([2, 5]) AS days (dayID)
