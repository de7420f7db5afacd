-- assumption: the example county's ages in 2011, for every year.
-- From: maricopa_ages
SELECT sourceTypeID, yearID, ageID, ageFraction
FROM (SELECT * EXCLUDE (yearID) FROM example.sourceTypeAgeDistribution),
    range(1999, 2061) AS years (yearID)
