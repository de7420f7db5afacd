-- Give a scenario the staged rows, with the file that they came from.
INSERT INTO inputs.{table} BY NAME SELECT ? AS layer, ? AS origin, * FROM {staged} ORDER BY {place}, originRow
