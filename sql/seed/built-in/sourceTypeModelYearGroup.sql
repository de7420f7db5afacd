-- From: tank_groups
SELECT s.sourceTypeID, modelYearGroupID, coalesce(tankTemperatureGroupID, s.sourceTypeID) AS tankTemperatureGroupID
FROM source_types AS s
CROSS JOIN (FROM model_years WHERE opensGroup)
LEFT JOIN tank_groups AS g ON g.sourceTypeID = s.sourceTypeID AND modelYearID BETWEEN g.first AND g.last
