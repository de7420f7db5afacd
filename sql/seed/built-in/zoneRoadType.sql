-- From: national_counties
-- assumption: a county has the same share of every road type.
SELECT countyID * 10 AS zoneID, roadTypeID, share AS SHOAllocFactor FROM national_counties, roads WHERE share > 0
