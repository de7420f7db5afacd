-- From: national_temperatures national_humidities
SELECT countyID, monthID::INT AS monthID, temperature, relHumidity
FROM (FROM national_temperatures UNPIVOT (temperature FOR monthID IN (COLUMNS('^[0-9]'))))
JOIN (FROM national_humidities UNPIVOT (relHumidity FOR monthID IN (COLUMNS('^[0-9]')))) USING (countyID, monthID)
