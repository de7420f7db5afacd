-- From: orvr_phase_in
-- assumption: in MOVES5 a working system emits 0.0361 g/gal, and cars' working share falls evenly from 1 to 0.87 at age 19.
-- Here it stays at that, and trucks' falls alike.
SELECT
    18 AS processID, modelYearID, regClassID, sourceTypeID, fuelTypeID, ageID,
    equippedFraction * (1 - 0.13 * least(ageID, 19) / 19) AS refuelingTechAdjustment,
    0.0361 AS controlledRefuelingRate
FROM source_types
JOIN class_mix ON sourceTypeID BETWEEN firstType AND lastType
JOIN orvr_shares USING (regClassID), range(41) AS ages (ageID), unnest([1, 5]) AS fuels (fuelTypeID)
WHERE equippedFraction > 0 AND modelYearID + ageID <= 2060 AND (fuelTypeID = 1 OR sourceTypeID < 40)
