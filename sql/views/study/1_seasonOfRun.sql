-- The seasons that each run covers: 'run' is its --season or else all its months, 'summer' is June to August, 'year' is
-- the whole year, and the rest are those of the table namedSeason.
WITH named AS (
    SELECT seasonName, monthIDs FROM namedSeason WHERE seasonName <> 'run'
    UNION ALL
    SELECT * FROM (VALUES ('summer', [6, 7, 8]), ('year', range(1, 13)::INT[])) AS usual (seasonName, monthIDs)
    WHERE seasonName NOT IN (SELECT seasonName FROM namedSeason)
),

finished AS (FROM results.run WHERE status = 'finished' AND scale = 'inventory')

SELECT MOVESRunID, 'run' AS season, coalesce(seasonMonthIDs, monthIDs) AS monthIDs FROM finished
UNION ALL
SELECT MOVESRunID, seasonName, named.monthIDs FROM finished JOIN named ON list_has_all(finished.monthIDs, named.monthIDs)
