-- From: liquid_leakers liquid_leak_sizes
SELECT modelYearID, ageGroupID, opModeID, leakerFraction, leakerRate FROM liquid_leaks
