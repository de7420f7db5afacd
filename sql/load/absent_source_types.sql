-- Give 0 to each source type that a file of activity lacks.
INSERT OR IGNORE INTO inputs.{table} BY NAME
SELECT DISTINCT layer, origin, forCountyID, yearID, types.sourceTypeID, 0 AS {quantity}
FROM inputs.{table}, unnest({source_types}) AS types (sourceTypeID)
WHERE layer = ? AND origin = ?
