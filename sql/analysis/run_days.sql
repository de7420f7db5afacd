-- The days that each of a run's day types stands for.
SELECT yearID, monthID, dayID, max(daysInWeek) AS daysInWeek, max(daysInMonth) AS daysInMonth
FROM results.runCalendar
WHERE MOVESRunID = $run
GROUP BY ALL
