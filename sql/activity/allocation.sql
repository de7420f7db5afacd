-- The county's vehicles, and each source type's share of its pool's VMT. National figures are allocated to the county,
-- and its own are not. A pool that mixes the two is weighed in the county's terms.
-- Reads:  sourceTypeYear, county_share, vmt_pool, mileage
-- Grain:  sourceTypeID
-- Source: MOVES5, total activity generator
WITH fleet AS (
    SELECT
        sourceTypeID, poolID, isNational,
        sourceTypePopulation AS givenVehicles,
        givenVehicles * if(isNational = 1, coalesce(countyShare, 0), 1) AS countyVehicles,
        bool_or(isNational = 0 AND givenVehicles > 0) OVER (PARTITION BY poolID) AS poolHasOwn,
        if(poolHasOwn, countyVehicles, givenVehicles) AS weighedVehicles,
        coalesce(meanMAR, 0) AS meanMAR
    FROM sourceTypeYear
    JOIN vmt_pool USING (sourceTypeID)
    LEFT JOIN county_share USING (sourceTypeID)
    LEFT JOIN (SELECT DISTINCT sourceTypeID, meanMAR FROM mileage) USING (sourceTypeID)
)

SELECT
    sourceTypeID, isNational, givenVehicles, countyVehicles, weighedVehicles,
    sum(weighedVehicles * meanMAR) OVER (PARTITION BY poolID) AS poolWeight
FROM fleet
