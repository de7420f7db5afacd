-- The columns of the input tables, less those that keep the books. isKept is false for one that only names the county.
WITH kept AS (
    SELECT tableName, list(columnName) AS keptColumns FROM columnDictionary WHERE schemaName = 'used' GROUP BY tableName
)

SELECT
    tableName, columnName, dataType, isKey, need, low, high, allowed, defaultValue,
    coalesce(list_contains(keptColumns, columnName), columnName <> 'countyID') AS isKept,
    coalesce(unit, '') AS unit, coalesce(joins, '') AS joins
FROM columnDictionary
LEFT JOIN kept USING (tableName)
WHERE schemaName = 'inputs' AND need IS NOT NULL
ORDER BY position
