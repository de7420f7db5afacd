-- MOVES's names for a kind of ID that evapdb's results never have. It is here so that queries can join it.
SELECT NULL::VARCHAR AS SCC, NULL::VARCHAR AS SCCName LIMIT 0
