-- Gallons per mile of each cohort. The fuel that it uses in starts and idling is counted with its miles.
-- Reads:  cohort, fuelEconomy
-- Grain:  cohortID, roadTypeID
-- Source: evapdb's own, in place of MOVES's exhaust model
SELECT
    cohortID, roadTypeID, 1 / milesPerGallon / (1 - coalesce(offNetworkShare, 0)) AS gallonsPerMile,
    coalesce(offNetworkShare, 0) AS offNetworkShare
FROM cohort
JOIN fuelEconomy USING (sourceTypeID, fuelTypeID, modelYearID)
WHERE roadTypeID BETWEEN 2 AND 5
