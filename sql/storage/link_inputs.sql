-- Record which stored sets a run uses. In links, the names of a set's layers are joined by $separator.
INSERT INTO runInput BY NAME
SELECT $run AS MOVESRunID, * REPLACE (if(layers = '', [], string_split(layers, $separator)) AS layers)
FROM links
