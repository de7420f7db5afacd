-- The tank temperature groups of each selected source type, and how their tanks warm on a trip.
-- Reads:  sourceTypeModelYearGroup, tankTemperatureRise, selected_vehicle
-- Grain:  sourceTypeID, tankTemperatureGroupID
-- Source: MOVES5, tank temperature generator
SELECT
    sourceTypeID, tankTemperatureGroupID, sourceTypeIndex, tankTemperatureRiseTermA, tankTemperatureRiseTermB,
    row_number() OVER (ORDER BY sourceTypeID, tankTemperatureGroupID) - 1 AS groupIndex
FROM (SELECT DISTINCT sourceTypeID, tankTemperatureGroupID FROM sourceTypeModelYearGroup)
JOIN (SELECT DISTINCT sourceTypeID, sourceTypeIndex FROM selected_vehicle) USING (sourceTypeID)
LEFT JOIN tankTemperatureRise USING (tankTemperatureGroupID)
ORDER BY groupIndex
