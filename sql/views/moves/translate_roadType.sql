-- Names for IDs, under the columns of MOVES's output table.
SELECT roadTypeID, roadDesc AS roadTypeName FROM roadType
