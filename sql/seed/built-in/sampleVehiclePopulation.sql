-- From: national_fleet_mix
SELECT sourceTypeID * 10000 + modelYearID AS sourceTypeModelYearID, * FROM national_fleet_mix
