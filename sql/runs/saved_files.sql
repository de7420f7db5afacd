-- The files that a run's scenarios had been loaded from.
SELECT tableName, layer, list(origin ORDER BY origin) FROM runSource WHERE MOVESRunID = $run GROUP BY ALL
