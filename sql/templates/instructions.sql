-- The steps, then each sheet with its columns, from the file's own dictionary.
SELECT sheet AS "Sheet", name AS "Column", text AS "What to do"
FROM (
    SELECT 0 AS part, 0 AS position, 'Step ' || number AS sheet, NULL AS name, steps[number] AS text
    FROM chosen, range(1, len(steps) + 1) AS numbers (number)
    UNION ALL
    SELECT
        list_position(sheets, tableName), -1, tableName, NULL,
        meaning || coalesce(' ' || shareColumn || ' sums to 1 for each ' || array_to_string(groupColumns, ', ') || '.', '')
    FROM tableDictionary, chosen
    WHERE schemaName = 'inputs' AND list_contains(sheets, tableName)
    UNION ALL
    SELECT list_position(sheets, tableName), position, tableName, columnName, meaning || if(need = 'no', ' (optional)', '')
    FROM columnDictionary, chosen
    WHERE schemaName = 'inputs' AND list_contains(sheets, tableName)
        AND columnName NOT IN ('layer', 'forCountyID', 'origin', 'originRow')
)
ORDER BY part, position, sheet
