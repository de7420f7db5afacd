-- Grams of each toxic per gram of THC: TOG times the 1999 equation, which is not let fall below 0, or VOC times a ratio.
-- Reads:  hydrocarbon_part, toxic_per_tog, voc_ratio
-- Grain:  kindID, processID, pollutantID, opModeID
-- Source: EPA420-R-99-029, section 3; MOVES5, air toxics calculator
SELECT kindID, processID, pollutantID, opModeID, sum(TOG * greatest(perTOG, 0)) AS perTHC
FROM hydrocarbon_part
JOIN toxic_per_tog USING (processID, blendIndex)
GROUP BY ALL
UNION ALL
SELECT kindID, processID, pollutantID, opModeID, sum(VOC * atRatio) AS perTHC
FROM hydrocarbon_part
JOIN (SELECT *, polProcessID // 100 AS pollutantID, polProcessID % 100 AS processID FROM voc_ratio)
    USING (kindID, processID, fuelSubtypeID)
CROSS JOIN (VALUES (150), (151), (300)) AS modes (opModeID)
GROUP BY ALL
