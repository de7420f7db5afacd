-- Vehicles of each age, and their share of the VMT of their pool: an HPMS class or a source type.
-- Grain:  sourceTypeID, ageID
-- Source: MOVES5, total activity generator
WITH county_share AS (
    SELECT sourceTypeID, sum(roadTypeVMTFraction * SHOAllocFactor ORDER BY roadTypeID) AS share
    FROM roadTypeDistribution
    JOIN zoneRoadType USING (roadTypeID)
    GROUP BY sourceTypeID
),

fleet AS (
    SELECT
        sourceTypeID, ageID, poolID, isNational, relativeMAR,
        sourceTypePopulation * ageFraction AS givenPopulation,
        givenPopulation * if(isNational = 1, coalesce(share, 0), 1) AS population
    FROM sourceTypeYear
    JOIN sourceTypeAgeDistribution USING (sourceTypeID)
    JOIN vmtPool USING (sourceTypeID)
    JOIN sourceTypeAge USING (sourceTypeID, ageID)
    LEFT JOIN county_share USING (sourceTypeID)
)

SELECT
    sourceTypeID, ageID, isNational, givenPopulation, population,
    -- A pool that mixes national and county figures is weighed in the county's terms.
    relativeMAR * if(min(isNational) OVER (PARTITION BY poolID) = 1, givenPopulation, population) AS weight
FROM fleet
ORDER BY sourceTypeID, ageID
