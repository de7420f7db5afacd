-- Keep one row of each repeated key, preferring one that is not zero.
DELETE FROM {table} WHERE rowid IN (SELECT id FROM (SELECT *, rowid AS id FROM {table}) SEMI JOIN repeated
USING ({key})
QUALIFY row_number() OVER (PARTITION BY {key} ORDER BY {zero}::INT + 0, originRow) > 1)
