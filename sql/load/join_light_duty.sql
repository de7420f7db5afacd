-- Add MOVES2010's HPMS classes 20 and 30 into today's 25. It is blank unless both are given.
INSERT INTO {table} BY NAME SELECT {others}, 25 AS HPMSVtypeID, min(originRow) AS originRow,
    if(count({miles}) = 2, sum({miles}), NULL) AS {miles} FROM {table} WHERE HPMSVtypeID IN (20, 30) GROUP
        BY {others};
DELETE FROM {table} WHERE HPMSVtypeID IN (20, 30)
