-- Grams of benzene and MTBE per gram of THC: each formulation's TOG times its 1999 equation, which is not let fall below 0.
-- Reads:  hydrocarbon_part, toxic_per_tog
-- Grain:  kindID, processID, pollutantID, opModeID
-- Source: EPA420-R-99-029, section 3
SELECT kindID, processID, pollutantID, opModeID, sum(TOG * greatest(perTOG, 0)) AS perTHC
FROM hydrocarbon_part
JOIN toxic_per_tog USING (processID, blendIndex)
GROUP BY ALL
ORDER BY ALL
