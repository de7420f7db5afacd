-- From: study_counties
SELECT countyID, yearID::INT AS yearID, areaCode, urbanFlag, residents, round(millions * 1e6) AS annualVMT
FROM study_counties UNPIVOT ((residents, millions) FOR yearID IN (
    (people1990, miles1990) AS '1990', (people1996, miles1996) AS '1996',
    (people2007, miles2007) AS '2007', (people2020, miles2020) AS '2020'
))
