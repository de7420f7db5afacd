-- The low and the high of each daily profile that some layers hold. A county's profiles are those of the last layer
-- that has any for it. A county or a month of 0 is all.
-- Grain:  countyID, profileID
SELECT
    forCountyID AS countyID, coalesce(max(fuelMonthID), 0) AS monthID, profileID,
    min(temperature) AS low, max(temperature) AS high
FROM inputs.temperatureProfile
WHERE list_contains($layers, layer)
GROUP BY layer, forCountyID, profileID
QUALIFY rank() OVER (PARTITION BY forCountyID ORDER BY list_position($layers, layer) DESC) = 1
    AND list_position($layers, layer) >= coalesce(max(list_position($layers, layer)) FILTER (forCountyID = 0) OVER (), 0)
ORDER BY ALL
