-- The two points of each toxic's curve for each row of exhaustTOGRate, with its adjustments.
-- A technology with fractions has a straight line, through 10 g/mi of TOG.
-- Source: EPA420-R-99-029, section 4 and Appendix D
WITH rate AS (
    SELECT
        r.*, f.* EXCLUDE (areaCode),
        0.1786 * MTBEVolume / 2.7 AS mtbe,
        mtbe + 0.1636 * TAMEVolume / 2.7 AS ether,
        (0.3448 * ETOHVolume + 0.1533 * ETBEVolume) / 3.5 AS ethanol
    FROM exhaustTOGRate AS r
    JOIN area_fuel AS f ON f.areaCode = r.areaCode AND season = if(quarter IN (2, 3), 'summer', 'winter')
    WHERE yearID = $year
),

points AS (
    SELECT * FROM rate JOIN toxicTOGCurve USING (areaCode, yearID, quarter, vehicleClass, modelYearID)
    WHERE technology = 'curve'
    UNION ALL BY NAME
    SELECT
        rate.*, pollutantID, 10 AS normalTOG, 10 AS highTOG,
        10000 * greatest(0,
            (base + benzeneTerm * benzeneContent + aromaticTerm * aromaticContent)
            * (1 + etherTerm * ether + ethanolTerm * ethanol) + MTBETerm * mtbe
        ) * (1 - oxygenCut * oxygen) * (1 - RVPCut * if(season = 'summer', greatest(8.7 - RVP, 0), 0)) AS normalToxic,
        normalToxic AS highToxic
    FROM rate JOIN exhaustToxicFraction USING (technology)
)

SELECT
    areaCode, quarter, vehicleClass, pollutantID, modelYearID, travelFraction, TOGRate, sulfurLevel,
    normalTOG, normalToxic, highTOG, highToxic,
    coalesce(standardScale, 1) AS standardScale, aggressiveOffset, coalesce(HCRate, TOGRate) AS HCRate,
    coalesce(normalFactor, 1) AS normalFactor, coalesce(highFactor, 1) AS highFactor,
    coalesce(own.power, 0) AS normalPower, coalesce(own.slope, 0) AS normalSlope,
    coalesce(high.power, own.power, 0) AS highPower, coalesce(high.slope, own.slope, 0) AS highSlope
FROM points
LEFT JOIN aggressiveDriving USING (pollutantID)
LEFT JOIN sulfurEffect AS own ON own.sulfurClass = points.sulfurClass
LEFT JOIN sulfurEffect AS high ON high.sulfurClass = 'high emitter' AND technology = 'curve' AND points.sulfurClass <> ''
