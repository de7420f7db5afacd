-- The share of time on roads that is idling.
-- Reads:  avgSpeedDistribution, bin_idle
-- Grain:  sourceTypeID, roadTypeID, dayID, hourID
-- Source: MOVES5, off-network idling
SELECT
    sourceTypeID, roadTypeID, hourDayID % 10 AS dayID, hourDayID // 10 AS hourID,
    sum(avgSpeedFraction * idle) AS drivingIdle
FROM avgSpeedDistribution
JOIN bin_idle USING (sourceTypeID, roadTypeID, avgSpeedBinID)
GROUP BY sourceTypeID, roadTypeID, hourDayID
HAVING isfinite(drivingIdle)
ORDER BY ALL
