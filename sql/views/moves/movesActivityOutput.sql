-- Activity of finished runs, with MOVES's columns. Population is for the year, so its month, day and hour are NULL.
-- As in MOVES, idling off the network counts as both operating (4) and parked (5), and once in the source hours (2).
SELECT
    MOVESRunID, 1 AS iterationID, yearID, monthID, dayID, hourID, stateID, countyID,
    NULL::INT AS zoneID, NULL::INT AS linkID, sourceTypeID, regClassID, fuelTypeID,
    NULL::INT AS fuelSubTypeID, modelYearID, roadTypeID,
    (2200000000 + fuelTypeID * 1000000 + sourceTypeID * 10000 + roadTypeID * 100)::VARCHAR AS SCC,
    NULL::INT AS engTechID, NULL::INT AS sectorID, NULL::INT AS hpID, activityTypeID,
    CASE activityTypeID
        WHEN 1 THEN distance
        WHEN 2 THEN coalesce(hoursOperating + hoursParked, hoursOperating, hoursParked)
        WHEN 4 THEN coalesce(hoursOperating + hoursIdling, hoursOperating, hoursIdling)
        WHEN 5 THEN hoursParked
        ELSE population
    END AS activity,
    NULL::DOUBLE AS activityMean, NULL::DOUBLE AS activitySigma
FROM results.activity AS wide, (VALUES (1), (2), (4), (5), (6)) AS kinds (activityTypeID)
WHERE activity IS NOT NULL AND MOVESRunID IN (SELECT MOVESRunID FROM results.run WHERE status = 'finished')
