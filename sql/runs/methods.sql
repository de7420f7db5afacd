-- US tons on a mean day in each of some runs, by process, and the change from the first run.
WITH daily AS (
    SELECT MOVESRunID, pollutantID, processID, countyID, sum(tons * daysInMonth) / sum(daysInMonth) AS tons
    FROM dailyEmissions
    WHERE pollutantID = $pollutant
    GROUP BY ALL
)

SELECT
    MOVESRunID, variant, pollutantID, processID, process,
    sum(tons) AS tonsPerDay,
    100 * (tonsPerDay / nullif(first(tonsPerDay) OVER (PARTITION BY processID ORDER BY MOVESRunID), 0) - 1)
        AS percentChange
FROM daily
JOIN (SELECT unnest($runs) AS MOVESRunID, unnest($variants) AS variant) USING (MOVESRunID)
JOIN (SELECT unnest($processes) AS processID, unnest($names) AS process) USING (processID)
GROUP BY MOVESRunID, variant, pollutantID, processID, process
ORDER BY MOVESRunID, processID
