-- A run's tons on one real day of each type, as the mean of its months.
SELECT dayID, processID, pollutantID, sum(tons) / $months AS tons
FROM dailyEmissions
WHERE MOVESRunID = $run
GROUP BY ALL
