-- The sampled cells, for each model year of the light-duty classes.
SELECT regClassID, modelYearID::INT AS modelYearID, ageGroupID, leakFraction, leakFractionIM
FROM cell, unnest([20, 30]) AS classes (regClassID), unnest(range(firstModelYear, lastModelYear + 1)) AS years (modelYearID)
ORDER BY ALL
