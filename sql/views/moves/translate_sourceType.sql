-- Names for IDs, under the columns of MOVES's output table.
SELECT sourceTypeID, HPMSVtypeID, sourceTypeName FROM sourceUseType
