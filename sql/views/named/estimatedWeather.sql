-- The built-in estimate of each county's mean day. A run uses it for the months that zoneMonthHour lacks.
WITH terms AS (SELECT map(list(termName), list(value)) AS term FROM estimate.term),

day AS (
    SELECT
        countyID, monthID, temperature AS mean, relHumidity,
        term['range0'] + term['rangeHumidity'] * relHumidity
            + term['rangeTemperature'] * mean + term['rangeTemperatureSquared'] * mean * mean AS dayRange
    FROM estimate.climate, terms
)

SELECT countyID, monthID, hourID, round(mean + dayRange * shareOfRange, 1) AS temperature, relHumidity
FROM day
JOIN estimate.dayShape USING (monthID)
