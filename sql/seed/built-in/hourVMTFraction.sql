-- From: national_hours
SELECT sourceTypeID, roadTypeID, dayID, hourID::INT AS hourID, hourVMTFraction
FROM national_hours UNPIVOT (hourVMTFraction FOR hourID IN (COLUMNS('^[0-9]')))
