-- Each quantity's share of the variance of a run's total, or of its difference from another, with the basis of its spread.
SELECT yearID, pollutantID, quantityName, basis, share
FROM results.varianceShare
LEFT JOIN (
    SELECT DISTINCT quantityName, basis FROM results.uncertainQuantity WHERE MOVESRunID IN ($run, $against)
) USING (quantityName)
WHERE MOVESRunID = $run AND againstRunID IS NOT DISTINCT FROM $against
ORDER BY yearID, pollutantID, share DESC
