-- From: national_counties
SELECT countyID, countyID // 1000 AS stateID, countyName, altitude, barometricPressure, timeZone FROM national_counties
