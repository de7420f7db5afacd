-- A row, if the database in use has any table.
SELECT 1 FROM duckdb_tables() WHERE database_name = current_database() LIMIT 1
