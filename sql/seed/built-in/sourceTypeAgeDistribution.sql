-- From: national_ages
SELECT sourceTypeID, yearID, ageID::INT AS ageID, ageFraction
FROM national_ages UNPIVOT (ageFraction FOR ageID IN (COLUMNS('^[0-9]')))
