-- A run of dates in US tons, with a row for each month and its days, or for each date and its hours.
-- An SCC has 00 for whatever the run summed over.
-- Grain:  period, countyID, scc, pollutantID
WITH tons AS (
    SELECT
        if($by_hour, strftime(date, '%Y%m%d'), month(date)::VARCHAR) AS period, min(date) AS firstDate, countyID,
        2200000000 + coalesce(fuelTypeID, 0)::BIGINT * 1000000 + coalesce(sourceTypeID, 0) * 10000
            + coalesce(roadTypeID, 0) * 100 + coalesce(processID, 0) AS scc,
        pollutantID, if($by_hour, hourID, day(date)) AS place, fsum(emissionQuant) * $tons_per_unit AS tons
    FROM results.datedOutput
    WHERE MOVESRunID = $run
    GROUP BY ALL
)

SELECT period, countyID, scc, pollutantID, list(place) AS places, list(tons) AS tons
FROM tons
GROUP BY ALL
ORDER BY min(firstDate), countyID, scc, pollutantID
