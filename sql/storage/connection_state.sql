-- The database in use, and those of DuckDB's settings that our queries rely on and that its owner has changed.
SELECT
    database_name AS database, path, readonly AS isReadOnly,
    list_filter([
        if(NOT current_setting('preserve_insertion_order'), 'preserve_insertion_order', NULL),
        if(current_setting('integer_division'), 'integer_division', NULL),
        if(current_setting('default_order') NOT ILIKE 'asc%', 'default_order', NULL),
        if(current_setting('default_collation') <> '', 'default_collation', NULL)
    ], lambda name: name IS NOT NULL) AS oddSettings
FROM duckdb_databases()
WHERE database_name = current_database()
