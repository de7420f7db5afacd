-- The settings of a run's method, after its changes.
SELECT setting, choice
FROM runInput
JOIN used.methodSetting USING (setID)
WHERE MOVESRunID = $run AND inputName = 'methodSetting'
