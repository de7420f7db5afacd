-- From: voc_ratios
SELECT
    pollutantID * 100 + processID AS polProcessID, fuelSubtypeID, regClassID,
    1950 AS beginModelYearID, 2060 AS endModelYearID,
    if(processID = 11, permeation, vapor) AS speciationConstant, 0 AS oxySpeciation
FROM (SELECT *, unnest(range(firstSubtype, lastSubtype + 1)) AS fuelSubtypeID FROM voc_ratios),
    classes, unnest([80, 87]) AS pollutants (pollutantID), unnest([11, 12, 13, 18, 19]) AS processes (processID)
