-- The counties and years of a run whose I/M differs from that of its first county.
SELECT countyID, yearID FROM runInput WHERE MOVESRunID = $run AND inputName = 'imCoverage' AND countyID > 0
