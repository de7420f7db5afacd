SELECT sourceTypeID FROM "built-in".sourceUseType
