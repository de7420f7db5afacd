-- From: moves2010_failures
-- derived: Table 5 has no passing and failing vehicles from model year 1996. Their difference is then the one that takes
-- Table 6's rate with I/M to its rate without, at Appendix E's failure frequencies.
SELECT
    modelYearID, ageGroupID,
    sum(value) FILTER (quantity = 'B pass') AS tvvTermBPass,
    sum(value) FILTER (quantity = 'B fail') AS tvvTermBFail,
    sum(value) FILTER (quantity = 'C pass') AS tvvTermCPass,
    sum(value) FILTER (quantity = 'C fail') AS tvvTermCFail,
    round(coalesce(
        sum(value) FILTER (quantity = 'hot soak fail') - sum(value) FILTER (quantity = 'hot soak pass'),
        sum(value - valueIM) FILTER (quantity = 'hot soak') / sum(value - valueIM) FILTER (quantity = 'failures')
    ), 2) AS hotSoakExcess
FROM moves2010_figures
GROUP BY modelYearID, ageGroupID
HAVING tvvTermBPass IS NOT NULL
