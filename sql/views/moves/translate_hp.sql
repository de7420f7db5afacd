-- MOVES's names for a kind of ID that evapdb's results never have. It is here so that queries can join it.
SELECT NULL::INT AS hpID, NULL::VARCHAR AS hpName LIMIT 0
