-- The derived hot soak rates already have the sample's leakers in them, so its prevalence must not move them again.
SELECT leakerVentingRate.* REPLACE (1 AS isInBaseRate)
FROM leakerVentingRate
SEMI JOIN prevalence USING (regClassID, modelYearID)
WHERE opModeID = 150 AND NOT list_contains($unrated, modelYearID)
ORDER BY ALL
