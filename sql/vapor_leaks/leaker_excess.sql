-- What a vehicle with a vapor leak vents beyond a sound one, in g/h. With no row, a rate does not follow the leakers.
-- Reads:  evaporating, leakerVentingRate
-- Grain:  cohortID, opModeID
-- Source: EPA-420-R-14-014, sections 3.3.3 and 3.3.4
SELECT cohortID, opModeID, leakerRate - soundRate AS excess, isInBaseRate, soundRate, leakerRate
FROM evaporating
JOIN leakerVentingRate USING (regClassID, modelYearID)
ORDER BY cohortID, opModeID
