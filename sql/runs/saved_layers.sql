-- The layers of each input that a run kept. County 0 serves those with no entry of their own.
SELECT countyID, yearID, inputName, layers FROM runInput WHERE MOVESRunID = $run
