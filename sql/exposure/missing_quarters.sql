-- The areas and classes whose exhaust rates lack a quarter.
SELECT areaCode || ' ' || vehicleClass
FROM exhaust
GROUP BY ALL HAVING count(*) < 4 * count(DISTINCT pollutantID)
