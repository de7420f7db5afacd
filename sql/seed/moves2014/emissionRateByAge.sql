-- published: EPA-420-R-14-014 (Evaporative Emissions from On-road Vehicles in MOVES2014), Table 28: motorcycles' hot soak from 2008.
SELECT
    source_bin(fuelTypeID, 10, shortModYrGroupID) AS sourceBinID, 112 AS polProcessID, 150 AS opModeID, ageGroupID,
    8.67 AS meanBaseRate, 8.67 AS meanBaseRateIM
FROM model_years, (SELECT DISTINCT ageGroupID FROM age_groups), unnest([1, 5]) AS fuels (fuelTypeID)
WHERE opensGroup AND modelYearID >= 2008
