-- From: national_days
SELECT sourceTypeID, monthID, roadTypeID, dayID::INT AS dayID, dayVMTFraction
FROM national_days UNPIVOT (dayVMTFraction FOR dayID IN (COLUMNS('^[0-9]')))
