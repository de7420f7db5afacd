-- Give a run the rows of one of its inputs under another name too.
INSERT INTO runInput SELECT * REPLACE ($other AS inputName) FROM runInput WHERE MOVESRunID = $run AND inputName = $name
