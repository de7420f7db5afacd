-- MOVES's names for a kind of ID that evapdb's results never have. It is here so that queries can join it.
SELECT NULL::INT AS engTechID, NULL::VARCHAR AS engTechName, NULL::VARCHAR AS engTechDesc LIMIT 0
