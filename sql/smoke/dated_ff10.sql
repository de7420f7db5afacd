-- A run of dates in US tons, with a row for each month and its days, or for each date and its hours.
-- On the dates in summer_time, SMOKE reads hours by the clock, so each is written an hour later. The last hour of
-- summer time then has no place. An SCC has 00 for whatever the run summed over, and one that is always 0 is left out.
-- Grain:  period, countyID, scc, pollutantID
WITH by_clock AS (
    SELECT
        *, summer.date IS NOT NULL AS isSummer,
        hours.date + to_hours(if($by_hour, hourID - 1 + isSummer::INT, 0)) AS clock
    FROM results.datedOutput AS hours
    LEFT JOIN summer_time AS summer USING (countyID, date)
    WHERE MOVESRunID = $run
),

tons AS (
    SELECT
        if($by_hour, strftime(clock, '%Y%m%d'), month(clock)::VARCHAR) AS period, min(clock::DATE) AS firstDate, countyID,
        2200000000 + coalesce(fuelTypeID, 0)::BIGINT * 1000000 + coalesce(sourceTypeID, 0) * 10000
            + coalesce(roadTypeID, 0) * 100 + coalesce(processID, 0) AS scc,
        pollutantID, if($by_hour, hour(clock) + 1, day(clock)) AS place, fsum(emissionQuant) * $tons_per_unit AS tons
    FROM by_clock
    WHERE NOT isSummer OR (countyID, clock::DATE) IN (SELECT (countyID, date) FROM summer_time)
    GROUP BY ALL
)

SELECT period, countyID, scc, pollutantID, list(place) AS places, list(tons) AS tons
FROM tons
GROUP BY period, countyID, scc, pollutantID
QUALIFY max(max(tons.tons)) OVER (PARTITION BY countyID, scc, pollutantID) > 0
ORDER BY min(firstDate), countyID, scc, pollutantID
