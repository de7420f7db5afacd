-- Names for IDs, under the columns of MOVES's output table. The description is the name.
SELECT regClassID, regClassName, regClassName AS regClassDesc FROM regulatoryClass
