-- The fuels that the built-in estimate assumes for each county. A run uses them for the months that fuelSupply lacks.
-- Summer gasoline is sold from May to September. April's and October's is halfway to winter's.
-- The last two columns are the county's rule in summer: its limit on RVP, and what E10 may exceed that by.
WITH terms AS (SELECT map(list(termName), list(value)) AS term FROM estimate.term),

season AS (
    SELECT
        climate.countyID, yearID, monthID, term,
        coalesce(area.program, 'Conventional') AS program,
        if(area.program IS NULL, term['summerLimit'], summerRVP) AS summerLimit,
        coalesce(hasWaiver, 1) * term['ethanolWaiver'] AS waiver,
        CASE WHEN summerLimit IS NULL THEN 0 WHEN monthID BETWEEN 5 AND 9 THEN 1 WHEN monthID IN (4, 10) THEN 0.5 ELSE 0 END AS summer,
        least(greatest((temperature - term['coldMonth']) / (term['warmMonth'] - term['coldMonth']), 0), 1) AS warmth,
        round(2 * (term['coldMonthRVP'] + warmth * (term['warmMonthRVP'] - term['coldMonthRVP']))) / 2 AS winterRVP,
        least(greatest((yearID - term['lastYearWithoutEthanol']) / (term['firstYearAllEthanol'] - term['lastYearWithoutEthanol']), 0), 1) AS blended
    FROM estimate.climate
    CROSS JOIN range(1999, 2061) AS years (yearID)
    CROSS JOIN terms
    LEFT JOIN (
        SELECT *, lead(firstYearID, 1, 2061) OVER (PARTITION BY countyID ORDER BY firstYearID) AS nextYearID FROM estimate.fuelArea
    ) AS area ON area.countyID = climate.countyID AND yearID >= firstYearID AND yearID < nextYearID
)

SELECT
    countyID, yearID, monthID, program, fuelTypeID, fuelSubtypeID,
    CASE fuelSubtypeID WHEN 10 THEN 1 - blended WHEN 12 THEN blended ELSE 1 END AS marketShare,
    if(fuelTypeID = 2, 0, summer * (coalesce(summerLimit, 0) + if(fuelSubtypeID = 12, waiver, 0)) + (1 - summer) * winterRVP) AS RVP,
    CASE fuelSubtypeID WHEN 12 THEN 10 WHEN 51 THEN term['ethanolInE85'] ELSE 0 END AS ETOHVolume,
    term['benzene'] * CASE fuelTypeID WHEN 1 THEN 1 WHEN 5 THEN 1 - ETOHVolume / 100 ELSE 0 END AS benzeneContent,
    if(summer = 1 AND fuelSubtypeID = 12, waiver, 0) AS rvpWaiver,
    if(summer = 1, summerLimit, NULL) AS summerLimit,
    if(summer = 1, waiver, 0) AS allowedWaiver
FROM season, (VALUES (1, 10), (1, 12), (2, 20), (5, 51)) AS fuels (fuelTypeID, fuelSubtypeID)
WHERE marketShare > 0
