-- US tons by point of a sweep and year: on a mean day, or over the period if the time step is a month or a year.
-- They are of the run's area, if it has one and keeps its counties apart.
WITH day_weight AS (
    SELECT
        yearID, monthID, dayID,
        max(daysInMonth / if(timeStep = 'week', daysInWeek, 1))
            / sum(max(daysInMonth)) OVER (PARTITION BY yearID) AS weight
    FROM results.runCalendar
    JOIN movesRun USING (MOVESRunID)
    WHERE MOVESRunID = $run
    GROUP BY yearID, monthID, dayID
)

SELECT pointID, yearID, sum(emissionQuant * coalesce(weight, 1) * if($in_area, share, 1)) * $tons_per_unit AS tons
FROM sweepOutput
LEFT JOIN day_weight USING (yearID, monthID, dayID)
LEFT JOIN runAreaCounty USING (MOVESRunID, countyID)
WHERE MOVESRunID = $run AND pollutantID = $pollutant
GROUP BY pointID, yearID
ORDER BY pointID, yearID
