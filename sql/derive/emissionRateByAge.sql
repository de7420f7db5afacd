-- Hot-soak rates of the light-duty source bins whose model years were all sampled.
WITH bin_year AS (
    SELECT sourceBinID, r.ageGroupID, modelYearID
    FROM emissionRateByAge AS r
    JOIN modelYearGroup ON shortModYrGroupID = sourceBinID // 10000000000 % 100
    JOIN pollutantProcessModelYear USING (polProcessID, modelYearGroupID)
    WHERE polProcessID = 112 AND opModeID = 150 AND sourceBinID // 1000000000000 % 100 IN (20, 30)
)

SELECT
    sourceBinID, 112 AS polProcessID, 150 AS opModeID, b.ageGroupID,
    avg(rate) AS meanBaseRate, avg(rateIM) AS meanBaseRateIM
FROM bin_year AS b
LEFT JOIN cell ON cell.ageGroupID = b.ageGroupID AND modelYearID BETWEEN firstModelYear AND lastModelYear
GROUP BY ALL
HAVING count(rate) = count(*)
ORDER BY ALL
