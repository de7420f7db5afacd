-- Point a run at another stored set.
UPDATE runInput SET setID = $new WHERE MOVESRunID = $run AND setID = $old
