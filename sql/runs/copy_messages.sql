-- What was said of a run's inputs holds for its repeat.
INSERT INTO runMessage SELECT * REPLACE ($run AS MOVESRunID) FROM runMessage WHERE MOVESRunID = $original
