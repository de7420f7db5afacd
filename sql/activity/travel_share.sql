-- The share of a real day's VMT, and of the year's, that falls on each road type in each hour of one real day.
-- Reads:  roadTypeDistribution, monthVMTFraction, dayVMTFraction, hourVMTFraction, monthOfAnyYear, dayOfAnyWeek
-- Grain:  sourceTypeID, roadTypeID, monthID, dayID, hourID
-- Batch:  roadTypeDistribution, monthVMTFraction, dayVMTFraction, hourVMTFraction
-- Source: MOVES5, total activity generator
WITH day_share AS (
    SELECT
        place, sourceTypeID, roadTypeID, monthID, dayID,
        monthVMTFraction * dayVMTFraction / (noOfDays / 7) / noOfRealDays AS ofYear
    FROM dayVMTFraction
    JOIN monthVMTFraction USING (place, sourceTypeID, monthID)
    JOIN monthOfAnyYear USING (monthID)
    JOIN dayOfAnyWeek USING (dayID)
    WHERE monthVMTFraction > 0 AND dayVMTFraction > 0
)

SELECT
    place, sourceTypeID, roadTypeID, monthID, dayID, hourID,
    roadTypeVMTFraction * hourVMTFraction AS ofDay,
    ofDay * coalesce(day_share.ofYear, 0) AS ofYear
FROM roadTypeDistribution
JOIN hourVMTFraction USING (place, sourceTypeID, roadTypeID)
CROSS JOIN (SELECT monthID FROM monthOfAnyYear)
LEFT JOIN day_share USING (place, sourceTypeID, roadTypeID, monthID, dayID)
-- Hours are checked only where there is VMT, so elsewhere they may hold anything.
WHERE roadTypeID BETWEEN 2 AND 5 AND roadTypeVMTFraction > 0 AND hourVMTFraction BETWEEN 0 AND 2
ORDER BY ALL
