-- One row for each finished run: MOVES's columns, and the method, selection and fingerprint.
SELECT
    MOVESRunID,
    CASE timeStep
        WHEN 'hour' THEN 'Hour' WHEN 'day' THEN '24-Hour Day' WHEN 'week' THEN 'Portion of Week'
        WHEN 'month' THEN 'Month' ELSE 'Year'
    END AS outputTimePeriod,
    timeStep AS timeUnits,
    description AS runSpecDescription,
    'evapdb ' || version AS masterVersion,
    * EXCLUDE (MOVESRunID, status),
    -- evapdb gives no energy, and has no master, workers' bundles or database server.
    NULL::VARCHAR AS energyUnits, NULL::TIMESTAMP AS runSpecFileDateTime,
    NULL::VARCHAR AS masterComputerID, NULL::VARCHAR AS masterIDNumber,
    if(len(countyIDs) = 1, countyIDs[1], NULL) AS domainCountyID,
    (SELECT min(countyName) FROM inputs.county WHERE countyID = if(len(countyIDs) = 1, countyIDs[1], NULL)) AS domainCountyName,
    NULL::VARCHAR AS domainDatabaseServer, nullif(array_to_string(scenarios, ', '), '') AS domainDatabaseName,
    NULL::INT AS expectedDONEFiles, NULL::INT AS retrievedDONEFiles, 'onroad' AS models
FROM results.run
WHERE status = 'finished'
