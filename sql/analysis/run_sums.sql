-- All of a run's grams, twice: from its results, and from its totals by process. They differ only after an edit.
SELECT
    (SELECT coalesce(fsum(emissionQuant), 0) * $grams_per_unit FROM results.movesOutput WHERE MOVESRunID = $run),
    coalesce(fsum(grams * CASE WHEN $step = 'week' THEN daysInWeek WHEN $step IN ('month', 'year') THEN daysInMonth ELSE 1 END), 0)
FROM results.runTotal
JOIN results.runCalendar USING (MOVESRunID, yearID, monthID, dayID, countyID)
WHERE MOVESRunID = $run
