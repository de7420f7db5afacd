-- The first cells that show which decimal mark a sheet uses.
WITH cell AS (SELECT line, name, bare(cell) AS cell FROM (SELECT line, unnest([{every}], recursive := true)
    FROM cells)),
marked AS (FROM cell WHERE regexp_matches(cell, '^[-+]?[\d.,]*[.,][\d.,]*([eE][-+]?\d+)?$'))
SELECT
    min((line, name, cell)) FILTER (NOT is_unclear(cell) AND (is_grouped(cell, '.', ',') OR contains(cell, ',')
        AND NOT is_grouped(cell, ',', '.'))),
    min((line, name, cell)) FILTER (NOT is_unclear(cell) AND (is_grouped(cell, ',', '.') OR contains(cell, '.')
        AND NOT is_grouped(cell, '.', ','))),
    min((line, name, cell)) FILTER (is_unclear(cell))
FROM marked
