-- Store a sweep's rows, summed as its run's are.
INSERT INTO sweepOutput BY NAME
    SELECT
        {run} AS MOVESRunID, pointID, {keys},
        fsum(emissionQuant) AS emissionQuant
    FROM swept
    GROUP BY ALL
    ORDER BY ALL;
DROP TABLE swept
