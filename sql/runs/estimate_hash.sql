-- A number that any edit of the rows behind a county's estimated weather and fuel changes.
SELECT bit_xor(hash(content))
FROM (
    SELECT hash('climate', rowid, *COLUMNS(*)) AS content FROM estimate.climate WHERE countyID = $county
    UNION ALL SELECT hash('fuelArea', rowid, *COLUMNS(*)) FROM estimate.fuelArea
    UNION ALL SELECT hash('dayShape', rowid, *COLUMNS(*)) FROM estimate.dayShape
    UNION ALL SELECT hash('term', rowid, *COLUMNS(*)) FROM estimate.term
)
