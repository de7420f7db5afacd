-- Each kind of fault in the typed cells, with its count and its first rows.
SELECT fault, count(*), min(line, {max_shown})
FROM (SELECT DISTINCT fault, line FROM typed WHERE fault IS NOT NULL) GROUP BY ALL ORDER BY 3
