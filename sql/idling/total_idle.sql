-- The share of engine time that is idling, on roads or off. A county's own groups replace the whole default table.
-- Reads:  totalIdleFraction, idleModelYearGrouping, idleMonthAdjust, idleDayAdjust, model_year
-- Grain:  sourceTypeID, monthID, dayID, ageID
-- Source: MOVES5, off-network idling
WITH given AS (
    SELECT sourceTypeID, monthID, dayID, minModelYearID, maxModelYearID, totalIdleFraction
    FROM totalIdleFraction
    WHERE NOT EXISTS (FROM idleModelYearGrouping)
    UNION ALL
    SELECT sourceTypeID, monthID, dayID, minModelYearID, maxModelYearID, totalIdleFraction * idleMonthAdjust * idleDayAdjust
    FROM idleModelYearGrouping
    JOIN idleMonthAdjust USING (sourceTypeID)
    JOIN idleDayAdjust USING (sourceTypeID)
)

SELECT sourceTypeID, monthID, dayID, ageID, max(totalIdleFraction) AS totalIdle, count(*) AS modelYearGroups
FROM given
JOIN model_year ON modelYearID BETWEEN minModelYearID AND maxModelYearID
GROUP BY ALL
ORDER BY ALL
