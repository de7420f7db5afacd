-- Mean speed, which turns miles into hours.
-- Reads:  avgSpeedDistribution, avgSpeedBin
-- Grain:  sourceTypeID, roadTypeID, dayID, hourID
-- Source: MOVES5, total activity generator
SELECT
    sourceTypeID, roadTypeID, hourDayID % 10 AS dayID, hourDayID // 10 AS hourID,
    sum(avgSpeedFraction * avgBinSpeed) AS speed
FROM avgSpeedDistribution
JOIN avgSpeedBin USING (avgSpeedBinID)
GROUP BY sourceTypeID, roadTypeID, hourDayID
ORDER BY ALL
