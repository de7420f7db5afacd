-- The county's vehicles, and each source type's share of its pool's VMT. National figures are allocated to the county,
-- and its own are not. A pool that mixes the two is weighed in the county's terms.
-- Reads:  sourceTypeYear, type_in_pool
-- Grain:  sourceTypeID
-- Batch:  sourceTypeYear, type_in_pool
-- Source: MOVES5, total activity generator
WITH fleet AS MATERIALIZED (
    SELECT
        place, sourceTypeID, poolID, isNational, meanMAR,
        sourceTypePopulation AS givenVehicles,
        givenVehicles * if(isNational = 1, countyShare, 1) AS countyVehicles
    FROM sourceTypeYear
    JOIN type_in_pool USING (place, sourceTypeID)
),

pool AS (
    SELECT
        place, poolID,
        bool_or(isNational = 0 AND givenVehicles > 0) AS hasOwn,
        sum(countyVehicles * meanMAR ORDER BY sourceTypeID) AS weightInCounty,
        sum(givenVehicles * meanMAR ORDER BY sourceTypeID) AS weightAsGiven
    FROM fleet
    GROUP BY place, poolID
)

SELECT
    place, sourceTypeID, isNational, givenVehicles, countyVehicles,
    if(hasOwn, weightInCounty, weightAsGiven) AS poolWeight,
    if(hasOwn, countyVehicles, givenVehicles) AS weighedVehicles
FROM fleet
JOIN pool USING (place, poolID)
ORDER BY place, sourceTypeID
