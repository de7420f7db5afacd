-- Save the rows of one input table that an assessment used, as JSON.
INSERT INTO assessmentInput SELECT ?, ?, ?, ?, to_json(kept) FROM inputs.{name} AS kept
WHERE rowid IN (SELECT unnest(?)) ORDER BY rowid
