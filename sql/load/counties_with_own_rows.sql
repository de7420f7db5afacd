-- How many of a scenario's counties have rows of their own that win over the staged rows for all counties.
SELECT count(DISTINCT {place}) FROM inputs.{table}
WHERE layer = ? AND {place} > 0
    AND concat_ws(' ', 1{group}) IN (SELECT concat_ws(' ', 1{group}) FROM {staged} WHERE {place} = 0)
