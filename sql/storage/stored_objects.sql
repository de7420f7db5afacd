-- Every table, view and macro of the file in use, with the text of those that are programs.
-- The functions are named in full, so that no stored macro can stand in for one.
SELECT kind, database_name, schema_name, name, text
FROM (
    SELECT 'table' AS kind, database_name, schema_name, table_name AS name, '' AS text FROM system.main.duckdb_tables()
    UNION ALL
    SELECT 'view', database_name, schema_name, view_name, CASE WHEN internal THEN '' ELSE sql END
    FROM system.main.duckdb_views()
    UNION ALL
    SELECT function_type, database_name, schema_name, function_name, macro_definition
    FROM system.main.duckdb_functions()
    WHERE NOT internal
)
WHERE database_name IN (system.main.current_database(), 'system') AND system.main.current_database() IN (
    SELECT database_name FROM system.main.duckdb_databases() WHERE path IS NOT NULL
)
ORDER BY ALL
