-- The areas that each run covers: its own as it kept it, and every other whose counties it has.
SELECT MOVESRunID, areaName AS area, countyID, share
FROM runAreaCounty
JOIN results.run USING (MOVESRunID)
WHERE status = 'finished'
UNION ALL
SELECT MOVESRunID, areaCounty.areaName, countyID, coalesce(share, 1)
FROM areaCounty
JOIN results.run ON areaCounty.areaName IS DISTINCT FROM run.areaName
WHERE status = 'finished'
QUALIFY bool_and(list_contains(countyIDs, countyID)) OVER (PARTITION BY MOVESRunID, areaCounty.areaName)
