-- Names for IDs, under the columns of MOVES's output table.
SELECT
    avgSpeedBinID,
    concat(
        if(avgSpeedBinID > 1, (5 * avgSpeedBinID - 7.5) || 'mph <= ', ''), 'speed',
        if(avgSpeedBinID < 16, ' < ' || (5 * avgSpeedBinID - 2.5) || 'mph', '')
    ) AS avgSpeedBinName,
    avgBinSpeed
FROM avgSpeedBin
