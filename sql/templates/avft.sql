-- The fuels and engines of each model year on the road.
SELECT DISTINCT sourceTypeID, modelYearID, fuelTypeID, engTechID
FROM sampleVehiclePopulation, chosen
WHERE modelYearID BETWEEN yearID - 40 AND yearID
