-- The input tables.
SELECT tableName, groupColumns, shareColumn, origin, isScaled, subject, traits, position
FROM tableDictionary
WHERE schemaName = 'inputs'
ORDER BY lower(tableName)
