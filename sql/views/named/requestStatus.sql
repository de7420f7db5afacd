-- What has come of each stored request: pending, failed, unfinished or finished. One that has been edited is pending.
SELECT
    r.runName,
    CASE WHEN run.status = 'finished' OR o.error IS NULL THEN coalesce(run.status, 'pending') ELSE 'failed' END AS status,
    run.MOVESRunID,
    if(run.status = 'finished', NULL, o.error) AS error
FROM runRequest AS r
-- Patching leaves out the NULLs, so a column that a later release adds makes no difference.
LEFT JOIN requestOutcome AS o ON o.runName = r.runName AND o.request = json_merge_patch('{}', to_json(r))::VARCHAR
LEFT JOIN results.run ON run.MOVESRunID = o.MOVESRunID
ORDER BY r.rowid
