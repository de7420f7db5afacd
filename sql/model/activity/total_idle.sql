-- The share of engine time that is idling, on roads or off.
-- Grain:  sourceTypeID, monthID, dayID, ageID
SELECT sourceTypeID, monthID, dayID, ageID, max(totalIdleFraction) AS idle
FROM totalIdleFraction
JOIN everyModelYear ON modelYearID BETWEEN minModelYearID AND maxModelYearID
GROUP BY ALL
ORDER BY ALL
