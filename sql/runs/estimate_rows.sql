-- Some counties and months of one of the estimate's views.
SELECT * FROM ({view})
WHERE countyID IN {counties} AND monthID IN {months} AND {where}
ORDER BY ALL
