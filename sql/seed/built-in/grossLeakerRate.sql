-- From: gross_leakers
SELECT * FROM gross_leakers UNPIVOT (leakerRate FOR fuelSystem IN (carbureted, TBI, PFI))
