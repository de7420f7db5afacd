-- The temperatures that a run of dates used, by year, date and hour: the plain mean of some of its counties.
SELECT yearID, date::VARCHAR AS date, hourID, avg(temperature) AS temperature
FROM byRun.inputSets
JOIN used.hourlyWeather USING (setID)
WHERE MOVESRunID = $run AND inputName = 'hourlyWeather' AND countyID IN (SELECT unnest($counties))
GROUP BY ALL
ORDER BY ALL
