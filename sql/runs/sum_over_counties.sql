-- Replace a run's rows of one table by their sums. Rows whose last amount is NULL stay apart from the others, as the
-- population does from miles and hours.
CREATE TEMP TABLE summed AS
    SELECT * EXCLUDE ({summed}), {totals}, part.{last} IS NULL AS apart
    FROM {table} AS part
    WHERE MOVESRunID = {run}
    GROUP BY ALL;
DELETE FROM {table} WHERE MOVESRunID = {run};
INSERT INTO {table} BY NAME SELECT * EXCLUDE (apart) FROM summed;
DROP TABLE summed
