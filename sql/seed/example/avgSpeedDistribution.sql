-- From: maricopa_speeds roads
WITH printed AS (FROM maricopa_speeds UNPIVOT (avgSpeedFraction FOR bin IN (COLUMNS('^[0-9]'))))

SELECT
    21 AS sourceTypeID, 2 AS roadTypeID, hour * 10 + dayID AS hourDayID, bin::INT AS avgSpeedBinID, avgSpeedFraction
FROM range(1, 25) AS hours (hour), unnest([2, 5]) AS days (dayID), printed
WHERE hourID = if(dayID = 5, hour, 1)
UNION ALL
SELECT * FROM mean_speed_bins WHERE (sourceTypeID, roadTypeID) <> (21, 2)
