-- Names for IDs, under the columns of MOVES's output table.
SELECT activityTypeID, activityType AS activityTypeName, activityTypeDesc FROM activityType
