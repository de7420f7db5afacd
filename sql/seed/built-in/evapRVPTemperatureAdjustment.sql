-- From: running_loss_rvp
SELECT 12 AS processID, * FROM unnest([1, 5]) AS fuels (fuelTypeID), running_loss_rvp
