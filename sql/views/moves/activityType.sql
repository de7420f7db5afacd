-- The types of activity in movesActivityOutput.
SELECT *
FROM (
    VALUES (1, 'distance', 'Distance traveled'), (2, 'sourcehours', 'Source hours'),
    (4, 'sho', 'Source hours operating'), (5, 'shp', 'Source hours parked'), (6, 'population', 'Population')
) AS kinds (activityTypeID, activityType, activityTypeDesc)
