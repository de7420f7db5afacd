-- From: fuel_areas
SELECT countyID, firstYearID, program, summerRVP, hasWaiver, list
FROM (SELECT *, unnest(string_split(counties, ';')) AS named FROM fuel_areas)
JOIN national_states ON stateAbbr = state
JOIN national_counties ON countyID // 1000 = stateID
WHERE named = 'all' OR countyName IN (named, named || ' County')
