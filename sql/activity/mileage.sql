-- Each age's share of its source type's vehicles, and its weight in sharing out VMT.
-- Reads:  sourceTypeAgeDistribution, sourceTypeAge
-- Grain:  sourceTypeID, ageID
-- Batch:  sourceTypeAgeDistribution
-- Source: MOVES5, total activity generator
SELECT place, sourceTypeID, ageID, ageFraction, ageFraction * relativeMAR AS ageWeight
FROM sourceTypeAgeDistribution
JOIN sourceTypeAge USING (sourceTypeID, ageID)
ORDER BY place, sourceTypeID, ageID
