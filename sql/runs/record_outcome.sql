-- Record what came of a stored request, as its row now is. The view requestStatus has the same form of the row.
INSERT OR REPLACE INTO requestOutcome (runName, request, MOVESRunID, error)
SELECT runName, json_merge_patch('{}', to_json(r))::VARCHAR, $run, $error
FROM runRequest AS r
WHERE runName = $name
