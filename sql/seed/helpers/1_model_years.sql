-- Each model year with its groups. The first year of a group stands for it.
SELECT
    modelYearID,
    coalesce(g.modelYearGroupID, modelYearID) AS modelYearGroupID,
    g.shortModYrGroupID + if(g.modelYearGroupID IS NULL, modelYearID - g.first, 0) AS shortModYrGroupID,
    g.modelYearGroupID IS NULL OR modelYearID = g.first AS opensGroup,
    coalesce(e.fuelMYGroupID, modelYearID) AS fuelMYGroupID,
    if(modelYearID < 2004, coalesce(g.modelYearGroupID, modelYearID), 20042060) AS IMModelYearGroupID,
    e.percentIncrease,
    t.tier3
FROM range(1950, 2061) AS years (modelYearID)
JOIN model_year_groups AS g ON modelYearID BETWEEN g.first AND g.last
JOIN ethanol_permeation AS e ON modelYearID BETWEEN e.first AND e.last
JOIN tier3_phase_in AS t ON modelYearID BETWEEN t.first AND t.last
