-- What has come of each stored request: pending, failed, unfinished or finished. One that has been edited is pending.
SELECT
    r.runName,
    CASE WHEN error IS NOT NULL THEN 'failed' ELSE coalesce(run.status, 'pending') END AS status,
    run.MOVESRunID,
    error
FROM runRequest AS r
-- Patching leaves out the NULLs, so a column that a later release adds makes no difference.
LEFT JOIN requestOutcome AS o ON o.runName = r.runName AND o.request = json_merge_patch('{}', to_json(r))::VARCHAR
LEFT JOIN results.run ON run.MOVESRunID = o.MOVESRunID
ORDER BY r.rowid
