-- The toxics that are selected, and those that a selected NonHAPTOG (88) leaves out, which are called integrated.
-- Reads:  selected_output, integratedSpeciesSet, generalFuelRatioExpression, ATRatioNonGas, minorHAPRatio, pahGasRatio
-- Grain:  processID, pollutantID
-- Source: MOVES5, air toxics and TOG speciation calculators
WITH needed AS (
    SELECT processID, pollutantID, false AS isIntegrated FROM selected_output
    UNION ALL
    SELECT processID, species.pollutantID, true
    FROM selected_output AS selected, integratedSpeciesSet AS species
    WHERE selected.pollutantID = 88 AND mechanismID = 5
),

with_ratio AS (
    SELECT polProcessID FROM generalFuelRatioExpression
    UNION SELECT polProcessID FROM ATRatioNonGas WHERE ATRatio IS NOT NULL
    UNION SELECT polProcessID FROM minorHAPRatio WHERE atRatio IS NOT NULL
    UNION SELECT polProcessID FROM pahGasRatio WHERE atRatio IS NOT NULL
)

SELECT
    processID, pollutantID, pollutantID * 100 + processID AS polProcessID, isIntegrated,
    pollutantID * 100 + processID IN (FROM with_ratio) AS hasRatio
FROM (SELECT processID, pollutantID, bool_or(isIntegrated) AS isIntegrated FROM needed GROUP BY ALL)
WHERE pollutantID NOT IN (1, 79, 80, 86, 87, 88)
ORDER BY ALL
