-- Some stored sets of one table's rows. The range lets DuckDB pass over the rest.
SELECT setID, {columns}
FROM used.{table}
WHERE setID BETWEEN {first} AND {last} AND setID IN {sets}
ORDER BY setID, rowid
