-- Each cohort's failure frequency, as printed and as given, and what a vehicle that fails vents beyond one that passes.
-- Reads:  evaporating, evapFailureRate, builtInEvapFailureRate, passFailTerm
-- Grain:  cohortID
-- Source: The MOVES2010 report, section 3.2.4
SELECT
    cohortID,
    coalesce(printed.failureFraction, 0) AS printedFailures,
    coalesce(printed.failureFractionIM, 0) AS printedFailuresIM,
    coalesce(given.failureFraction, printedFailures) AS givenFailures,
    coalesce(given.failureFractionIM, printedFailuresIM) AS givenFailuresIM,
    coalesce(tvvTermBFail - tvvTermBPass, 0) AS termBExcess,
    coalesce(tvvTermCFail - tvvTermCPass, 0) AS termCExcess,
    coalesce(hotSoakExcess, 0) AS hotSoakExcess
FROM evaporating
LEFT JOIN builtInEvapFailureRate AS printed USING (modelYearID, ageGroupID)
LEFT JOIN evapFailureRate AS given USING (modelYearID, ageGroupID)
LEFT JOIN passFailTerm USING (modelYearID, ageGroupID)
ORDER BY cohortID
