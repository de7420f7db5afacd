-- The base year and the later years of each scenario that an older release projected.
SELECT layer, any_value(TRY_CAST(substr(origin, {year_start}) AS INT)), list(DISTINCT yearID)
FROM (
    SELECT layer, origin, yearID FROM inputs.sourceTypeYear
    UNION SELECT layer, origin, yearID FROM inputs.sourceTypeAgeDistribution
    UNION SELECT layer, origin, yearID FROM inputs.sourceTypeYearVMT
    UNION SELECT layer, origin, yearID FROM inputs.HPMSVtypeYear
)
WHERE starts_with(origin, '{projected}')
    AND layer IN (SELECT layer FROM projectionAssumption EXCEPT SELECT layer FROM projection)
GROUP BY layer
ORDER BY layer
