-- From: day_shapes
SELECT unnest(string_split(months, ' '))::INT AS monthID, hourID::INT AS hourID, percent / 100 AS shareOfRange
FROM day_shapes UNPIVOT (percent FOR hourID IN (COLUMNS('^[0-9]')))
