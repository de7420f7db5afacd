-- Each distinct equation in a column of the imported cumTVVCoeffs, with the first row that has it.
SELECT {column}, min((regClassID, modelYearGroupID, ageGroupID)) FROM inputs.cumTVVCoeffs
WHERE layer = '{imported}' AND {column} IS NOT NULL GROUP BY ALL ORDER BY 2
