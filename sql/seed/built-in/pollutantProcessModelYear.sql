-- From: model_year_groups
SELECT polProcessID, modelYearID, modelYearGroupID, fuelMYGroupID, IMModelYearGroupID
FROM model_years, range(111, 114) AS processes (polProcessID)
