-- The stored reports of a scenario's sites.
SELECT * FROM facilityReport WHERE scenario = $scenario
