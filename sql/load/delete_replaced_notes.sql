-- Delete a scenario's ($1) notes on a table that came with this file ($2), or with one that has no rows left.
DELETE FROM loadNote
WHERE layer = $1 AND tableName = '{table}'
    AND (origin = $2 OR origin NOT IN (SELECT origin FROM inputs.{table} WHERE layer = $1 AND origin IS NOT NULL))
