-- Delete a scenario's VMT in another form, for the counties and years that staged VMT covers.
DELETE FROM inputs.{table} WHERE layer = ? AND (forCountyID, yearID) IN (SELECT ({place}, yearID) FROM {staged})
