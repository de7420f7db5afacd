-- Give a row of regulatory class 0 to each class that has no rows of its own in the group.
INSERT INTO {table}
FROM (
    SELECT given.* REPLACE (classes.regClassID AS regClassID)
    FROM {table} AS given, unnest({classes}) AS classes (regClassID)
    WHERE given.regClassID = 0
) ANTI JOIN {table} USING ({group});
DELETE FROM {table} WHERE regClassID = 0
