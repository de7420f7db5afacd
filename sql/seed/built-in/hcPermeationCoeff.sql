-- From: ethanol_permeation
SELECT DISTINCT
    111 AS polProcessID, etohThreshID, fuelMYGroupID,
    if(etohThreshID = 0, 1, round(1 + percentIncrease / 100, 6)) AS fuelAdjustment,
    fuelAdjustment AS fuelAdjustmentGPA
FROM model_years, range(8) AS bins (etohThreshID)
