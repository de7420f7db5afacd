-- From: maricopa_july phoenix_normals
SELECT 7 AS monthID, 40130 AS zoneID, hourID, temperature, relHumidity FROM maricopa_july
UNION ALL
SELECT monthID, 40130, hourID, round(low + (high - low) * warmth, 2), NULL FROM phoenix_normals, daily_curve WHERE monthID <> 7
