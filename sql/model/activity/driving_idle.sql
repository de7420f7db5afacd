-- The share of time on roads that is idling.
-- Grain:  sourceTypeID, roadTypeID, dayID, hourID
SELECT sourceTypeID, roadTypeID, hourDayID % 10 AS dayID, hourDayID // 10 AS hourID, sum(avgSpeedFraction * idle) AS idle
FROM avgSpeedDistribution
JOIN bin_idle USING (sourceTypeID, roadTypeID, avgSpeedBinID)
GROUP BY sourceTypeID, roadTypeID, hourDayID
HAVING isfinite(sum(avgSpeedFraction * bin_idle.idle))
ORDER BY ALL
