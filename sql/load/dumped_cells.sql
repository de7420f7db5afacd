-- The rows of one table of a dump, which read_dump has written out as CSV.
CREATE OR REPLACE TEMP TABLE cells AS
SELECT row_number() OVER () AS line, *
FROM read_csv(
    {path}, columns = {{{columns}}}, header = false, auto_detect = false, delim = ',', quote = '''', escape = '''',
    nullstr = 'NULL', allow_quoted_nulls = false, new_line = '\n'
)
