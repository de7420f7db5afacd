-- How many quantities a run's draws have, and how many of their spreads are assumed.
SELECT count(*), count(*) FILTER (basis = 'assumed')
FROM results.uncertainQuantity WHERE MOVESRunID = ?
