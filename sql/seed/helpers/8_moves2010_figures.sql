SELECT
    quantity, modelYearID, ageGroupID::INT AS ageGroupID,
    any_value(value) FILTER (im = 0) AS value,
    coalesce(any_value(value) FILTER (im = 1), any_value(value) FILTER (im = 0)) AS valueIM
FROM (FROM (FROM moves2010_rates UNION ALL FROM moves2010_failures) UNPIVOT (value FOR ageGroupID IN (COLUMNS('^[0-9]')))) AS f
JOIN model_years ON modelYearID BETWEEN f.first AND f.last
GROUP BY quantity, modelYearID, ageGroupID
