-- The sampled model years whose hot-soak rate also serves a model year that was not sampled.
WITH model_year AS (
    SELECT
        modelYearID, modelYearGroupID,
        EXISTS (FROM cell WHERE modelYearID BETWEEN firstModelYear AND lastModelYear) AS isSampled
    FROM pollutantProcessModelYear
    WHERE polProcessID = 112
)

SELECT modelYearID FROM model_year QUALIFY isSampled AND NOT bool_and(isSampled) OVER (PARTITION BY modelYearGroupID)
