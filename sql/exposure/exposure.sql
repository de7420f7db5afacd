-- Exposure is 1990's CO exposure per g/mi of CO, times the toxic's rate, its reactivity and the growth of travel.
-- Source: EPA420-R-99-029, sections 8 to 11
CREATE TABLE area AS
SELECT
    areaCode, coalesce(nullif(coAreaCode, ''), areaCode) AS coAreaCode,
    coalesce(kind.growth, area_year.areaVMT / area_year.base) AS growth,
    coalesce(kind.residents, own.residents) AS residents
FROM studyArea
LEFT JOIN area_year USING (areaCode)
LEFT JOIN kind USING (areaCode)
LEFT JOIN (SELECT areaCode, sum(residents) AS residents FROM place GROUP BY ALL) AS own USING (areaCode);

CREATE TABLE quarterlyExposure AS
SELECT
    area.areaCode, populationGroup, r.quarter, r.pollutantID, vehicleClass, source, rate,
    coExposure / coEmissionFactor * rate / 1000 * coalesce(reactivity, 1) * growth AS exposure
FROM area_rate AS r
JOIN area USING (areaCode)
JOIN coExposure AS e ON e.areaCode = coAreaCode AND e.quarter = r.quarter
JOIN coEmissionFactor AS f ON f.areaCode = coAreaCode AND f.quarter = r.quarter
LEFT JOIN toxicReactivity AS t ON t.pollutantID = r.pollutantID AND t.quarter = r.quarter
WHERE growth IS NOT NULL;

INSERT INTO quarterlyExposure
SELECT
    'NATION', populationGroup, quarter, pollutantID, vehicleClass, source,
    sum(rate * miles) / (SELECT sum(miles) FROM kind), sum(exposure * residents) / (SELECT sum(residents) FROM kind)
FROM quarterlyExposure JOIN kind USING (areaCode)
WHERE (SELECT count(growth) FROM kind) = 2
GROUP BY populationGroup, quarter, pollutantID, vehicleClass, source;

INSERT INTO area (areaCode, residents) SELECT 'NATION', sum(residents) FROM kind;

CREATE TABLE cancerRisk AS
SELECT
    areaCode, populationGroup, pollutantID, estimate, exposure,
    coalesce(getvariable('lifetime'), unitRisk.lifetimeYears) AS lifetimeYears,
    exposure * unitRisk / coalesce(getvariable('lifetime'), unitRisk.lifetimeYears) AS riskPerMillion,
    if(populationGroup = 'total population', area.residents, NULL) AS residents,
    if(populationGroup = 'total population', riskPerMillion * area.residents / 1e6, NULL) AS cases
FROM (SELECT areaCode, populationGroup, pollutantID, sum(exposure) / 4 AS exposure FROM quarterlyExposure GROUP BY ALL)
JOIN area USING (areaCode)
JOIN unitRisk USING (pollutantID);

CREATE TABLE toxicTons AS
SELECT countyID, pollutantID, kind = 'URBAN' AS isUrban, vehicleClass, source, sum(tons) AS tons
FROM county_rate LEFT JOIN place USING (countyID)
GROUP BY ALL;
