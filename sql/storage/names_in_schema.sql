-- The tables and views of one schema.
SELECT lower(table_name), if(table_type = 'VIEW', 'view', 'table')
FROM information_schema.tables
WHERE table_catalog = current_database() AND lower(table_schema) = lower(?)
