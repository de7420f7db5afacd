-- A run's toxics and its whole fleet's miles, by county and quarter. Each source type goes to the nearest gasoline class.
WITH calendar AS (
    SELECT countyID, monthID, dayID, daysInMonth / if(timeStep = 'week', daysInWeek, 1) AS weight
    FROM results.runCalendar JOIN movesRun USING (MOVESRunID)
    WHERE MOVESRunID = $run AND yearID = $year
),

travel AS (
    SELECT
        countyID, (monthID + 2) // 3 AS quarter,
        sum(distance * coalesce(weight, 1) / if(distanceUnits = 'km', 1.609344, 1)) AS miles
    FROM results.activity JOIN movesRun USING (MOVESRunID) LEFT JOIN calendar USING (countyID, monthID, dayID)
    WHERE MOVESRunID = $run AND yearID = $year AND distance IS NOT NULL
    GROUP BY ALL
)

SELECT
    countyID, quarter, pollutantID, miles, sum(grams) AS grams,
    CASE WHEN sourceTypeID IS NULL THEN 'all' WHEN sourceTypeID > 32 THEN 'HDGV'
        ELSE MAP {11: 'MC', 21: 'LDGV', 31: 'LDGT1', 32: 'LDGT2'}[sourceTypeID] END AS vehicleClass
FROM (SELECT *, (monthID + 2) // 3 AS quarter FROM monthlyEmissions WHERE MOVESRunID = $run AND yearID = $year)
JOIN travel USING (countyID, quarter)
WHERE pollutantID NOT IN (1, 79, 80, 86, 87)
GROUP BY ALL
