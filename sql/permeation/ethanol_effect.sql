-- The effect of the month's ethanol on each cohort, outside and inside the geographic phase-in area.
-- Reads:  ethanol_response, month_blend
-- Grain:  cohortID
-- Source: MOVES5, evaporative permeation calculator
SELECT
    cohortID,
    sum(marketShare * fuelAdjustment) AS outsideGPA,
    sum(marketShare * fuelAdjustmentGPA) AS insideGPA
FROM ethanol_response
JOIN month_blend USING (fuelTypeID, etohThreshID)
GROUP BY cohortID
