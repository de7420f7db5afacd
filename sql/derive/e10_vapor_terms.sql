-- E10's terms of vapor generation: at sea level, then in Denver.
SELECT tvgTermA, tvgTermB, tvgTermC
FROM tankVaporGenCoeffs
WHERE ethanolLevelID = 10
ORDER BY altitude DESC
