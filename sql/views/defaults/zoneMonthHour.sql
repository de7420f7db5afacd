-- The default weather where none is imported: any built-in rows that a user has added, and else the estimate, which is
-- named estimated here.
WITH added AS (FROM inputs.zoneMonthHour WHERE layer = 'built-in' AND forCountyID = 0)

SELECT monthID, zoneID, hourID, temperature, relHumidity FROM added
UNION ALL
SELECT monthID, countyID * 10, hourID, temperature, relHumidity
FROM estimated
ANTI JOIN added ON added.monthID = estimated.monthID AND added.zoneID = countyID * 10
WHERE monthID NOT IN (SELECT monthID FROM added WHERE zoneID = 0)
ORDER BY zoneID, monthID, hourID
