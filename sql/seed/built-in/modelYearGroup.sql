-- From: model_year_groups
SELECT modelYearGroupID, shortModYrGroupID FROM model_years WHERE opensGroup
