-- published: MOVES5's identifiers.
SELECT bin AS avgSpeedBinID, greatest(2.5, 5.0 * (bin - 1)) AS avgBinSpeed FROM range(1, 17) AS bins (bin)
