-- Each draw's emissions by process and in all, which has no processID: whole, and by the breakdown that was asked for.
-- A row with againstRunID is the run less that one, in the same draw.
WITH amount AS (
    SELECT NULL::INT AS againstRunID, * FROM results.drawOutput
    UNION ALL BY NAME
    SELECT
        pair.MOVESRunID, againstRunID, if(len(yearIDs) = 1, yearIDs[1], yearID) AS yearID,
        sign * emissionQuant AS emissionQuant, own.* EXCLUDE (MOVESRunID, yearID, emissionQuant)
    FROM results.uncertainty AS pair
    JOIN results.run USING (MOVESRunID)
    CROSS JOIN (VALUES (1), (-1)) AS sides (sign)
    JOIN results.drawOutput AS own ON own.MOVESRunID = if(sign = 1, pair.MOVESRunID, againstRunID)
    WHERE againstRunID IS NOT NULL
)

SELECT
    MOVESRunID, againstRunID, drawID, yearID, pollutantID, processID, grouping(monthID) = 0 AS isBrokenDown,
    monthID, dayID, hourID, countyID, sourceTypeID, regClassID, fuelTypeID, modelYearID, roadTypeID,
    CASE
        WHEN abs(fsum(emissionQuant)) <= 1e-13 * fsum(abs(emissionQuant)) THEN 0  -- only the rounding of equal amounts
        WHEN grouping(monthID) = 0 THEN fsum(emissionQuant / dayShare)  -- a month or day type has its own mean day
        ELSE fsum(emissionQuant)
    END AS emissionQuant
FROM amount
GROUP BY
    MOVESRunID, againstRunID, drawID, yearID, pollutantID, ROLLUP (processID),
    GROUPING SETS ((), (monthID, dayID, hourID, countyID, sourceTypeID, regClassID, fuelTypeID, modelYearID, roadTypeID))
