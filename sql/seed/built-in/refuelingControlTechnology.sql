-- From: orvr_phase_in
-- assumption: in MOVES5 a working system emits 0.0361 g/gal, and cars' working share falls evenly from 1 to 0.87 at age 19.
-- Here it stays at that, and trucks' falls alike.
SELECT
    18 AS processID, modelYearID, regClassID, sourceTypeID, fuelTypeID, ageID,
    equippedFraction * (1 - 0.13 * least(ageID, 19) / 19) AS refuelingTechAdjustment,
    0.0361 AS controlledRefuelingRate
FROM (SELECT DISTINCT sourceTypeID, regClassID, fuelTypeID, modelYearID FROM national_fleet_mix WHERE fuelTypeID IN (1, 5))
JOIN orvr_shares USING (regClassID, modelYearID), range(41) AS ages (ageID)
WHERE equippedFraction > 0 AND modelYearID + ageID BETWEEN 1999 AND 2060
