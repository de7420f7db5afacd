-- Give a repeat the inputs that its original kept.
INSERT INTO runInput SELECT * REPLACE ($run AS MOVESRunID) FROM runInput WHERE MOVESRunID = $original
