-- The input tables that have rows for one of a run's counties, and the layers that those came from.
SELECT inputName, arg_max(rowCount, countyID) AS rowsKept, arg_max(layers, countyID) AS layers
FROM runInput
JOIN inputSet USING (setID)
WHERE MOVESRunID = $run AND yearID = $year AND countyID IN (0, $county) AND inputName = tableName
GROUP BY inputName
HAVING rowsKept > 0
ORDER BY lower(inputName)
