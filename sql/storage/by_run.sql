-- The rows of an input table that each run used.
SELECT MOVESRunID, sets.countyID, sets.yearID, {columns}
FROM byRun.inputSets AS sets JOIN used.{table} USING (setID)
WHERE inputName = '{table}'
