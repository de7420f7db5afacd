-- Each pollutant's code in the National Emissions Inventory: that of EPA's database, or else the built-in one.
SELECT pollutantID, arg_max(NEIPollutantCode, layer = 'imported') AS code
FROM inputs.pollutant
WHERE layer IN ('built-in', 'imported') AND regexp_full_match(NEIPollutantCode, '[\w.-]+')
GROUP BY pollutantID
