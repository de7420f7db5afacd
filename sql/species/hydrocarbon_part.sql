-- Grams of each hydrocarbon per gram of THC, times the formulation's share of the market. The parts of a kind of
-- vehicle and a process add up to its ratio.
-- Reads:  speciation, month_blend
-- Grain:  kindID, processID, blendIndex
-- Source: MOVES5, HC speciation calculator
SELECT
    kindID, processID, blendIndex, fuelSubtypeID, marketShare,
    marketShare * (1 - methane) AS NMHC,
    NMHC * (NMOGConstant + NMOGPerOxygen * oxygen) AS NMOG,
    NMHC * (VOCConstant + VOCPerOxygen * oxygen) AS VOC,
    NMOG + marketShare * methane AS TOG
FROM speciation
JOIN month_blend USING (fuelSubtypeID)
