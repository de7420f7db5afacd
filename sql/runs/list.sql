-- Every run, finished or not, in brief.
SELECT
    MOVESRunID, runName, status, runDateTime, method, scale, timeStep,
    array_to_string(scenarios, ', ') AS scenarios,
    array_to_string(changes, ', ') AS changes,
    if(len(countyIDs) = 1, countyIDs[1]::VARCHAR, len(countyIDs) || ' counties') AS counties,
    array_to_string(yearIDs, ',') AS years,
    if(len(monthIDs) = 12, 'all', array_to_string(monthIDs, ',')) AS months,
    array_to_string(dates, ',') AS dates
FROM results.run
ORDER BY MOVESRunID
