-- The stored emissions of a scenario's sites.
SELECT *
FROM facilityEmission
WHERE (permitNumber, yearID) IN (SELECT (permitNumber, yearID) FROM facilityReport WHERE scenario = $scenario)
