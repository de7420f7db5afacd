-- Real dates have no default weather, so this shows that of every scenario. countyID 0 serves all counties.
SELECT countyID, date, hourID, temperature, basis, layer AS scenario FROM inputs.hourlyWeather
