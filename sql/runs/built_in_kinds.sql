-- Whether each built-in table is published, derived, an assumption or synthetic; or one county's, standing in for all.
SELECT tableName, if(list_contains(traits, 'stand-in'), 'a stand-in from one county', kind)
FROM tableSource
JOIN tableDictionary USING (tableName)
WHERE layer = 'built-in' AND schemaName = 'inputs'
