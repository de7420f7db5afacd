-- Rates in mg per mile of the whole fleet, by area and by county. A county that was not run takes its area's.
CREATE TABLE exhaust AS
WITH given AS (SELECT * EXCLUDE (yearID) FROM exhaustToxicRate WHERE yearID = getvariable('year'))
FROM given
UNION ALL BY NAME
SELECT areaCode, quarter, vehicleClass, pollutantID, sum(travelFraction * toxicRate) AS toxicRate
FROM made_exhaust ANTI JOIN given USING (areaCode, quarter, vehicleClass, pollutantID)
GROUP BY ALL;

CREATE TABLE area_rate AS
SELECT areaCode, quarter, vehicleClass, pollutantID, 'exhaust' AS source, toxicRate * classShare AS rate
FROM exhaust JOIN class_share USING (vehicleClass)
UNION ALL
SELECT areaCode, quarter, 'all', pollutantID, source, rate FROM study_rate
UNION ALL
SELECT areaCode, quarter, vehicleClass, pollutantID, 'evaporative', coalesce(1000 * sum(grams) / nullif(sum(miles), 0), 0)
FROM run_toxics JOIN county_year USING (countyID)
GROUP BY ALL;

CREATE TABLE place AS
SELECT
    countyID, areaCode, if(urbanFlag = 'R', 'RURAL', 'URBAN') AS kind, residents, annualVMT, base,
    coalesce(run.miles, annualVMT) AS miles, run.miles IS NOT NULL AS wasRun
FROM county_year
LEFT JOIN (
    SELECT countyID, sum(miles) AS miles FROM (SELECT DISTINCT countyID, quarter, miles FROM run_toxics) GROUP BY ALL
) AS run USING (countyID)
WHERE areaCode IN (SELECT areaCode FROM area_rate);

CREATE TABLE county_rate AS
SELECT countyID, quarter, vehicleClass, pollutantID, source, rate, rate / 4000 * miles / 907200 AS tons
FROM place JOIN area_rate USING (areaCode)
WHERE source <> 'evaporative' OR NOT wasRun
UNION ALL
SELECT countyID, quarter, vehicleClass, pollutantID, 'evaporative', coalesce(1000 * grams / nullif(miles, 0), 0), grams / @grams_per_ton
FROM run_toxics;

-- Urban and rural counties are rolled up only if there are several, and they are not just one study area's.
CREATE TABLE kind AS
SELECT
    kind AS areaCode, sum(miles) AS miles, sum(residents) AS residents,
    if(count(base) = count(*), sum(annualVMT) / sum(base), NULL) AS growth
FROM place WHERE (SELECT count(*) FROM place) > 1 AND getvariable('rolls_up')
GROUP BY ALL;

INSERT INTO area_rate
SELECT kind, quarter, vehicleClass, pollutantID, source, sum(rate * place.miles / kind.miles)
FROM county_rate JOIN place USING (countyID) JOIN kind ON kind.areaCode = place.kind
WHERE kind NOT IN (SELECT areaCode FROM area_rate)
GROUP BY ALL;
