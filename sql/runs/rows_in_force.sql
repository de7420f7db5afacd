-- The stored rows that have won, with the place and layer of each.
SELECT {columns}, winners.*
FROM inputs.{table} AS stored JOIN {winners} AS winners ON stored.rowid = winners.rowID
