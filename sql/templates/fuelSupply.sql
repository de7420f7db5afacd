-- The fuels of fuelFormulation.sql in each month. Region 0 is the county's own.
SELECT
    0 AS fuelRegionID, yearID AS fuelYearID, monthGroupID, unnest([100 + monthGroupID, 120, 150]) AS fuelFormulationID
FROM chosen, range(1, 13) AS months (monthGroupID)
