-- From: maricopa_speeds roads
SELECT 21 AS sourceTypeID, 2 AS roadTypeID, hourID * 10 + 5 AS hourDayID, bin::INT AS avgSpeedBinID, avgSpeedFraction
FROM maricopa_speeds UNPIVOT (avgSpeedFraction FOR bin IN (COLUMNS('^[0-9]')))
UNION ALL
SELECT * FROM mean_speed_bins WHERE NOT (sourceTypeID = 21 AND roadTypeID = 2 AND hourDayID % 10 = 5)
