-- From: national_months
SELECT sourceTypeID, monthID::INT AS monthID, monthVMTFraction
FROM national_months UNPIVOT (monthVMTFraction FOR monthID IN (COLUMNS('^[0-9]')))
