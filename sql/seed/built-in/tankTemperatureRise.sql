-- From: tank_groups
SELECT
    coalesce(tankTemperatureGroupID, sourceTypeID) AS tankTemperatureGroupID,
    coalesce(A, 29) AS tankTemperatureRiseTermA,
    -0.352 AS tankTemperatureRiseTermB
FROM source_types
LEFT JOIN tank_groups USING (sourceTypeID)
