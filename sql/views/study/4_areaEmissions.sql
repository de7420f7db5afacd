-- seasonEmissions for each area, with each county counted by its share.
SELECT
    MOVESRunID, area, yearID, season, pollutantID, pollutant, processID, process, isComplete,
    sum(tons * share) AS tons,
    sum(tonsPerDay * share) AS tonsPerDay,
    sum(tonsPerWeekday * share) AS tonsPerWeekday,
    sum(tonsPerWeekendDay * share) AS tonsPerWeekendDay
FROM seasonEmissions
JOIN areaOfRun USING (MOVESRunID, countyID)
GROUP BY ALL
