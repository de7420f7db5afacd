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
    -- What is left of two equal amounts is the rounding of their sums.
    if(abs(fsum(emissionQuant)) > 1e-13 * fsum(abs(emissionQuant)), fsum(emissionQuant), 0) AS emissionQuant
FROM amount
GROUP BY
    MOVESRunID, againstRunID, drawID, yearID, pollutantID, ROLLUP (processID),
    GROUPING SETS ((), (monthID, dayID, hourID, countyID, sourceTypeID, regClassID, fuelTypeID, modelYearID, roadTypeID))
