-- From: soak_day_basis
SELECT * FROM unnest([2, 5]) AS days (dayID), soak_day_basis
