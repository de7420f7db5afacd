-- published: MOVES5 keeps permeation rates by class for motorcycles only.
SELECT sourceTypeID, polProcessID, if(polProcessID = 111 AND sourceTypeID <> 11, 'N', 'Y') AS isRegClassReqd
FROM source_types, range(111, 114) AS processes (polProcessID)
