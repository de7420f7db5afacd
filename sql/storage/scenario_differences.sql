-- The values of one table that differ between two sides, each of which is a query of scenario_cells.
SELECT '{table}' AS tableName, nullif(county, 0) AS countyID, concat_ws(' ', {key_text}) AS "key",
name AS "column", a.value AS a, b.value AS b
FROM {side_a} AS a FULL JOIN {side_b} AS b USING ({keys})
WHERE a.value IS DISTINCT FROM b.value ORDER BY {keys}
