-- What a run warned of.
SELECT message FROM runMessage WHERE MOVESRunID = $run AND severity = 'warning' ORDER BY rowid
