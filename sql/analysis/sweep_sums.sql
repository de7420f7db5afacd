-- A number for each point of a sweep, which changes if any of its results does.
SELECT fsum(emissionQuant) FROM sweepOutput WHERE MOVESRunID = $run GROUP BY pointID ORDER BY pointID
