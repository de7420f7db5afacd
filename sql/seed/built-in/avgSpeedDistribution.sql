-- From: national_speeds
SELECT sourceTypeID, roadTypeID, hourDayID, avgSpeedBinID::INT AS avgSpeedBinID, avgSpeedFraction
FROM national_speeds UNPIVOT (avgSpeedFraction FOR avgSpeedBinID IN (COLUMNS('^[0-9]')))
