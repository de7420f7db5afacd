-- Source hours operating: the part of sourceHours that is on roads.
SELECT * RENAME (sourceHours AS SHO) FROM sourceHours WHERE linkID % 10 > 1
