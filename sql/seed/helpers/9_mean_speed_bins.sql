-- The two neighbouring speed bins whose mix gives each road type's mean speed.
SELECT
    sourceTypeID, roadTypeID, hourID * 10 + dayID AS hourDayID, meanSpeed // 5 + 1 + upper AS avgSpeedBinID,
    if(upper = 1, meanSpeed % 5, 5 - meanSpeed % 5) / 5 AS avgSpeedFraction
FROM source_types, roads, range(1, 25) AS hours (hourID), unnest([2, 5]) AS days (dayID), range(2) AS sides (upper)
