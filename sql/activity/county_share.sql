-- The county's share of a source type's national vehicles, which follows its share of the roads that they drive on.
-- Reads:  roadTypeDistribution, zoneRoadType
-- Grain:  sourceTypeID
-- Batch:  roadTypeDistribution, zoneRoadType
-- Source: MOVES5, total activity generator
SELECT place, sourceTypeID, sum(roadTypeVMTFraction * SHOAllocFactor ORDER BY roadTypeID) AS countyShare
FROM roadTypeDistribution
JOIN zoneRoadType USING (place, roadTypeID)
WHERE roadTypeID BETWEEN 2 AND 5
GROUP BY place, sourceTypeID
HAVING countyShare IS NOT NULL
ORDER BY place, sourceTypeID
