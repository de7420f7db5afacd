-- Each key that is repeated: its first rows, how many versions it has that are not zero, and whether one is.
SELECT {key}, min(originRow, 4) AS lines, count(DISTINCT {content}) FILTER (NOT {zero}) AS versions,
bool_or({zero}) AS has_zero
FROM {table} SEMI JOIN repeated USING ({key}) GROUP BY ALL
