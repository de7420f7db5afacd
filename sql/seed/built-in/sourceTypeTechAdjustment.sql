-- From: orvr_phase_in
-- assumption: MOVES5 halves cars' spillage from 1996. Light trucks' is halved as ORVR comes in; heavy types, mostly diesel, get no cut.
SELECT
    19 AS processID, sourceTypeID, modelYearID,
    0.5 * if(sourceTypeID = 21, (modelYearID >= 1996)::INT, equippedFraction) AS refuelingTechAdjustment
FROM orvr_shares, unnest([21, 31, 32]) AS types (sourceTypeID)
WHERE regClassID = 30
