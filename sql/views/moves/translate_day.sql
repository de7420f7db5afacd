-- Names for IDs, under the columns of MOVES's output table.
SELECT dayID, dayName FROM dayOfAnyWeek
