-- The time zones of the counties in some layers, or of one of them. The latest layer that gives a county one wins.
SELECT DISTINCT arg_max(timeZone, list_position($layers, layer)) AS timeZone
FROM inputs.county
WHERE list_contains($layers, layer) AND ($county IS NULL OR countyID IN (0, $county))
GROUP BY coalesce($county, countyID)
