-- Grams of one pollutant in a run of dates, by year, date, hour and process, in some counties weighed by their shares.
-- A column that the run summed over is NULL. A run that summed its counties is taken whole.
SELECT yearID, date::VARCHAR AS date, dayID, hourID, processID, fsum(emissionQuant * coalesce(share, 1)) * $grams_per_unit AS grams
FROM results.datedOutput
LEFT JOIN (SELECT unnest($counties) AS countyID, unnest($shares) AS share) AS area USING (countyID)
WHERE MOVESRunID = $run AND pollutantID = $pollutant AND (countyID IS NULL OR share IS NOT NULL)
GROUP BY yearID, datedOutput.date, dayID, hourID, processID
ORDER BY ALL
