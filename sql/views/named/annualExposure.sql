-- Screening estimates of exposure in µg/m³: the mean of the four quarters.
SELECT
    assessmentID, MOVESRunID, yearID, areaCode, populationGroup, pollutantID, vehicleClass, source,
    sum(rate) / 4 AS rate, sum(exposure) / 4 AS exposure
FROM quarterlyExposure
GROUP BY ALL
