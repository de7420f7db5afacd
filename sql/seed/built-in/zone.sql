-- From: national_counties
SELECT countyID * 10 AS zoneID, countyID, share AS SHPAllocFactor FROM national_counties WHERE share > 0
