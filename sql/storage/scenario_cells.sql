-- A scenario's values in force, with a row for each county, key and column.
(WITH resolved AS ({rows})
SELECT county{keys}, unnest([{cells}], recursive := true) FROM ({places})
JOIN resolved ON place = if(county IN (SELECT place FROM resolved), county, 0))
