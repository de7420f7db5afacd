-- Reading numbers from cells of text. mark is the file's decimal mark: '.' or ','.
CREATE OR REPLACE TEMP MACRO tidy(cell) AS trim(cell, ' ' || chr(9) || chr(160) || chr(26) || chr(8239) || chr(8203));

CREATE OR REPLACE TEMP MACRO plain_spaces(cell) AS translate(tidy(cell), chr(160) || chr(8239) || chr(8203), '  ');

CREATE OR REPLACE TEMP MACRO is_blank(cell) AS
    cell IS NULL OR upper(tidy(cell)) IN ('', 'NA', 'N/A', 'NULL', '\N', 'NAN', 'NONE', '<NA>');

-- Digits grouped in threes by this mark, with the other mark before any decimals.
CREATE OR REPLACE TEMP MACRO is_grouped(cell, mark, point) AS
    regexp_full_match(cell, '[-+]?[1-9]\d{0,2}([' || mark || ']\d{3})+([' || point || ']\d*)?');

-- Such as 1,234: a thousand and more, or one and a bit.
CREATE OR REPLACE TEMP MACRO is_unclear(cell) AS regexp_full_match(cell, '[-+]?[1-9]\d{0,2}[.,]\d{3}');

CREATE OR REPLACE TEMP MACRO bare(cell) AS
    regexp_replace(replace(rtrim(tidy(cell), '% ' || chr(160)), '−', '-'), '\b[ \x{a0}\x{202f}''’](\d{3})\b', '\1', 'g');

CREATE OR REPLACE TEMP MACRO with_point(cell, mark) AS CASE
    WHEN mark = ',' AND is_grouped(cell, '.', ',') THEN replace(replace(cell, '.', ''), ',', '.')
    WHEN mark = ',' THEN replace(cell, ',', '.')
    WHEN is_grouped(cell, ',', '.') THEN replace(cell, ',', '')
    ELSE cell
END;

-- The number as it is written, without any percent sign.
CREATE OR REPLACE TEMP MACRO to_number(cell, mark) AS CASE
    WHEN mark = '.' AND TRY_CAST(cell AS DOUBLE) IS NOT NULL THEN TRY_CAST(cell AS DOUBLE)
    ELSE TRY_CAST(with_point(bare(cell), mark) AS DOUBLE)
END;
