-- The share of driving that is idling in each speed bin: that of the road's drive schedules, interpolated on their
-- mean speed and held flat beyond the slowest and fastest.
-- Reads:  driveScheduleSecond, driveScheduleAssoc, driveSchedule, avgSpeedBin, modelConstant
-- Grain:  sourceTypeID, roadTypeID, avgSpeedBinID
-- Source: MOVES5, off-network idling
WITH schedule AS (
    SELECT driveScheduleID, avg((speed < idleSpeed)::INT) AS idle
    FROM driveScheduleSecond
    CROSS JOIN (SELECT value AS idleSpeed FROM modelConstant WHERE constantName = 'idleSpeed')
    WHERE second > 0
    GROUP BY driveScheduleID
),

bracket AS (
    SELECT
        sourceTypeID, roadTypeID, avgSpeedBinID, avgBinSpeed,
        max(averageSpeed) FILTER (averageSpeed <= avgBinSpeed) AS slow,
        min(averageSpeed) FILTER (averageSpeed > avgBinSpeed) AS fast,
        arg_max(idle, averageSpeed) FILTER (averageSpeed <= avgBinSpeed) AS slowIdle,
        arg_min(idle, averageSpeed) FILTER (averageSpeed > avgBinSpeed) AS fastIdle
    FROM driveScheduleAssoc
    JOIN driveSchedule USING (driveScheduleID)
    JOIN schedule USING (driveScheduleID)
    CROSS JOIN avgSpeedBin
    GROUP BY ALL
)

SELECT
    sourceTypeID, roadTypeID, avgSpeedBinID,
    coalesce(slowIdle + (fastIdle - slowIdle) * (avgBinSpeed - slow) / (fast - slow), slowIdle, fastIdle) AS idle
FROM bracket
ORDER BY ALL
