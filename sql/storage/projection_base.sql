-- The rows in force for all counties, and those in which a county differs from them.
SELECT {columns}, place, layerRank FROM ({resolved})
WHERE namesCounty OR place = 0
ORDER BY {order}
