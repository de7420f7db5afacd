-- A daily profile that holds one temperature. A county or a month of 0 is all.
INSERT INTO inputs.temperatureProfile (layer, profileID, hourID, temperature, fuelMonthID, forCountyID)
SELECT $layer, $profile, hourID, $temperature, nullif($month, 0), $county FROM range(1, 25) AS hours (hourID)
