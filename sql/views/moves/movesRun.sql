-- One row for each finished run: MOVES's columns, then the method, selection and fingerprint.
SELECT
    MOVESRunID,
    CASE timeStep
        WHEN 'hour' THEN 'Hour' WHEN 'day' THEN '24-Hour Day' WHEN 'week' THEN 'Portion of Week'
        WHEN 'month' THEN 'Month' ELSE 'Year'
    END AS outputTimePeriod,
    timeStep AS timeUnits,
    description AS runSpecDescription,
    'evapdb ' || version AS masterVersion,
    * EXCLUDE (MOVESRunID, status)
FROM results.run
WHERE status = 'finished'
