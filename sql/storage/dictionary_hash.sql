-- Numbers that any edit of the file's dictionary changes. A row's hash is hashed again, or else two rows could trade
-- the values of their last column unseen.
SELECT
    (SELECT bit_xor(hash(hash(each))) FROM tableDictionary AS each),
    (SELECT bit_xor(hash(hash(each))) FROM columnDictionary AS each WHERE schemaName IN ('inputs', 'used'))
