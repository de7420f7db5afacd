-- The tables of the main schema, and the views there that evapdb did not write.
SELECT table_name FROM duckdb_tables() WHERE database_name = current_database() AND schema_name = 'main'
UNION ALL
SELECT view_name
FROM duckdb_views()
WHERE database_name = current_database() AND schema_name = 'main' AND NOT internal AND comment IS DISTINCT FROM $ours
