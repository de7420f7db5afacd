-- Tons a year by state, urban and rural, and for all the counties assessed, with and without AK, CA and HI.
SELECT assessmentID, MOVESRunID, yearID, region, pollutantID, source, sum(tons) AS tons
FROM toxicTons, unnest([
    'state ' || countyID // 1000, if(isUrban, 'urban', 'rural'), 'nation',
    if(countyID // 1000 IN (2, 6, 15), NULL, 'nation without AK, CA, HI')
]) AS regions (region)
WHERE region IS NOT NULL
GROUP BY ALL
