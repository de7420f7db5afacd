-- The county's vehicles, and each source type's share of its pool's VMT. National figures are allocated to the county,
-- and its own are not. A pool that mixes the two is weighed in the county's terms.
-- Reads:  sourceTypeYear, type_in_pool
-- Grain:  sourceTypeID
-- Source: MOVES5, total activity generator
WITH fleet AS MATERIALIZED (
    SELECT
        sourceTypeID, poolID, isNational, meanMAR,
        sourceTypePopulation AS givenVehicles,
        givenVehicles * if(isNational = 1, countyShare, 1) AS countyVehicles
    FROM sourceTypeYear
    JOIN type_in_pool USING (sourceTypeID)
),

pool AS (
    SELECT
        poolID,
        bool_or(isNational = 0 AND givenVehicles > 0) AS hasOwn,
        if(hasOwn, sum(countyVehicles * meanMAR), sum(givenVehicles * meanMAR)) AS poolWeight
    FROM fleet
    GROUP BY poolID
)

SELECT
    sourceTypeID, isNational, givenVehicles, countyVehicles, poolWeight,
    if(hasOwn, countyVehicles, givenVehicles) AS weighedVehicles
FROM fleet
JOIN pool USING (poolID)
