-- Names for IDs, under the columns of MOVES's output table. It has every county that any layer names.
SELECT countyID, countyID // 1000 AS stateID, coalesce(any_value(county.countyName), min(loaded.countyName)) AS countyName
FROM inputs.county AS loaded
LEFT JOIN county USING (countyID)
WHERE countyID > 0
GROUP BY countyID
