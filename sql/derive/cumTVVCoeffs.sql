-- The defaults' light-duty rows whose model years lie within a fitted group, with its tank, canister and curve.
SELECT c.* REPLACE (tank AS tankSize, capacity AS averageCanisterCapacity, equation AS tvvEquation)
FROM cumTVVCoeffs AS c
JOIN (
    SELECT polProcessID, modelYearGroupID, min(modelYearID) AS earliest, max(modelYearID) AS latest
    FROM pollutantProcessModelYear
    GROUP BY ALL
) USING (polProcessID, modelYearGroupID)
JOIN curve ON earliest >= firstModelYear AND latest <= lastModelYear
WHERE regClassID IN (20, 30)
ORDER BY ALL
