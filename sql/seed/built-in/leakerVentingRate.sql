-- From: leaker_venting
SELECT regClassID, modelYearID, opModeID, soundRate, leakerRate, 0 AS isInBaseRate
FROM leaker_venting AS f
JOIN classes ON regClassID BETWEEN firstClass AND lastClass
JOIN model_years ON modelYearID BETWEEN f.first AND f.last
