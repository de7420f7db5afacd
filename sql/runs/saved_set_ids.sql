-- The stored sets that a run uses for one input.
SELECT DISTINCT setID FROM runInput WHERE MOVESRunID = $run AND inputName = $name
