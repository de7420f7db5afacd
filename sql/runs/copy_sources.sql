-- The files behind a run's inputs are those behind its repeat.
INSERT INTO runSource SELECT * REPLACE ($run AS MOVESRunID) FROM runSource WHERE MOVESRunID = $original
