-- The tables of a schema, and the views there that evapdb did not write.
SELECT table_name FROM duckdb_tables() WHERE database_name = current_database() AND lower(schema_name) = lower($schema)
UNION ALL
SELECT view_name
FROM duckdb_views()
WHERE database_name = current_database() AND lower(schema_name) = lower($schema)
    AND NOT internal AND comment IS DISTINCT FROM $ours
