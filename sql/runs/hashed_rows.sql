-- A hash of each of a table's rows in some layers.
SELECT '{table}' AS name, layer, {place} AS place, rowid, {content} AS content
FROM inputs.{table} WHERE layer IN {layers}
