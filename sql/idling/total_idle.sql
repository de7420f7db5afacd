-- The share of engine time that is idling, on roads or off.
-- Reads:  totalIdleFraction, model_year
-- Grain:  sourceTypeID, monthID, dayID, ageID
-- Source: MOVES5, off-network idling
SELECT sourceTypeID, monthID, dayID, ageID, max(totalIdleFraction) AS totalIdle
FROM totalIdleFraction
JOIN model_year ON modelYearID BETWEEN minModelYearID AND maxModelYearID
GROUP BY ALL
ORDER BY ALL
