-- The first rows that have one key, but differ in a column that was not read.
SELECT min(originRow), max(originRow) FROM {table} JOIN unread ON line = originRow
GROUP BY {key} HAVING count(DISTINCT {name}) > 1 AND {differ} ORDER BY 1 LIMIT 1
