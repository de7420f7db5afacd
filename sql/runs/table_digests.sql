-- For each input table and layer: whether it names counties, and two hashes of its rows.
-- A row's hash is hashed again, or else two rows could trade the values of their last column unseen.
SELECT name, layer, max(place) > 0, bit_xor(hash(hash(content, rowid))), bit_xor(hash(content))
FROM ({rows})
GROUP BY name, layer
