-- A run's emissions in US tons, for the year and each month. An SCC has 00 for whatever the run summed over.
-- One with no emissions is left out.
-- Grain:  countyID, scc, pollutantID
WITH tons AS (
    FROM monthlyEmissions WHERE MOVESRunID = $run
    UNION ALL BY NAME
    FROM emissions WHERE MOVESRunID = $run AND timeStep = 'year'
),

by_month AS (
    SELECT
        countyID,
        2200000000 + coalesce(fuelTypeID, 0)::BIGINT * 1000000 + coalesce(sourceTypeID, 0) * 10000
            + coalesce(roadTypeID, 0) * 100 + coalesce(processID, 0) AS scc,
        pollutantID, monthID, sum(tons) AS tons
    FROM tons
    GROUP BY ALL
)

SELECT countyID, scc, pollutantID, sum(tons) AS tons, list(monthID) AS months, list(tons) AS monthlyTons
FROM by_month
GROUP BY countyID, scc, pollutantID
HAVING sum(by_month.tons) <> 0
ORDER BY countyID, scc, pollutantID
