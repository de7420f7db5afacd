-- The columns of a table or view of the file, which is named in any case.
SELECT table_name, column_name
FROM duckdb_columns()
WHERE database_name = current_database() AND lower(schema_name) = lower($schema) AND lower(table_name) = lower($name)
