-- The county's share of a source type's national vehicles, which follows its share of the roads that they drive on.
-- Reads:  roadTypeDistribution, zoneRoadType
-- Grain:  sourceTypeID
-- Source: MOVES5, total activity generator
SELECT sourceTypeID, sum(roadTypeVMTFraction * SHOAllocFactor ORDER BY roadTypeID) AS countyShare
FROM roadTypeDistribution
JOIN zoneRoadType USING (roadTypeID)
WHERE roadTypeID BETWEEN 2 AND 5
GROUP BY sourceTypeID
HAVING countyShare IS NOT NULL
ORDER BY sourceTypeID
