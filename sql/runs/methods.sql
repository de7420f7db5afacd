-- US tons on a mean day in each of some runs, by year and process, and the change from the first run.
WITH daily AS (
    SELECT MOVESRunID, yearID, pollutantID, processID, countyID, sum(tons * daysInMonth) / sum(daysInMonth) AS tons
    FROM dailyEmissions
    WHERE pollutantID = $pollutant
    GROUP BY ALL
)

SELECT
    MOVESRunID, variant, pollutantID, processID, process,
    sum(tons) AS tonsPerDay,
    100 * (tonsPerDay / nullif(first(tonsPerDay) OVER (PARTITION BY yearID, processID ORDER BY MOVESRunID), 0) - 1)
        AS percentChange,
    yearID
FROM daily
JOIN (SELECT unnest($runs) AS MOVESRunID, unnest($variants) AS variant) USING (MOVESRunID)
JOIN (SELECT unnest($processes) AS processID, unnest($names) AS process) USING (processID)
GROUP BY MOVESRunID, yearID, variant, pollutantID, processID, process
ORDER BY MOVESRunID, yearID, processID
