-- Delete a scenario's rows that staged rows replace, county by county: those of the same file, or of the same group.
DELETE FROM inputs.{table}
WHERE layer = ? AND (
    origin IN {earlier} AND {place} IN (SELECT {place} FROM {staged})
    OR concat_ws(' ', {place}{group}) IN (SELECT concat_ws(' ', {place}{group}) FROM {staged})
)
