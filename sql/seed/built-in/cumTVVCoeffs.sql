-- From: tanks venting_curves venting_curve_shares rates_by_age
-- Motorcycles have a 3 gallon tank and no canister. Classes 42 and up have 38 gallon tanks.
WITH curve_text AS (
    SELECT
        curve,
        format('({}*Xn+{})', b1, b0) AS b,
        format('greatest(0,(-{0}+sqrt({0}*{0}-4*{1}*({2}*Xn*Xn+{3}*Xn+{4})))/(2*{1}))', b, a, c2, c1, c0) AS text
    FROM venting_curves
),

equation AS (
    SELECT regClassID, modelYearID, string_agg(if(weight = 1, text, weight || '*' || text), '+' ORDER BY curve) AS text
    FROM venting_curve_shares AS s
    JOIN curve_text USING (curve)
    JOIN classes ON regClassID BETWEEN firstClass AND lastClass
    JOIN model_years ON modelYearID BETWEEN s.first AND s.last
    GROUP BY regClassID, modelYearID
)

SELECT
    regClassID, modelYearGroupID, ageGroupID, 112 AS polProcessID,
    0.238 AS backPurgeFactor,
    if(regClassID = 10, 0, capacity) AS averageCanisterCapacity,
    equation.text AS tvvEquation,
    size.value || '*TVGdaily' AS leakEquation,
    prevalence.value AS leakFraction,
    prevalence.valueIM AS leakFractionIM,
    CASE WHEN regClassID = 10 THEN 3 WHEN regClassID >= 42 THEN 38 ELSE tanks.tankSize END AS tankSize,
    0.4 AS tankFillFraction
FROM (FROM aged_figures WHERE quantity = 'leak prevalence') AS prevalence
JOIN (FROM aged_figures WHERE quantity = 'leak share') AS size USING (regClassID, modelYearID, ageGroupID)
JOIN equation USING (regClassID, modelYearID)
JOIN model_years USING (modelYearID)
JOIN tanks ON modelYearID BETWEEN tanks.first AND tanks.last
WHERE opensGroup
