-- published: real MOVES results give every class, motorcycles too, the one set of permeation rates.
SELECT sourceTypeID, polProcessID, if(polProcessID = 111, 'N', 'Y') AS isRegClassReqd
FROM source_types, range(111, 114) AS processes (polProcessID)
