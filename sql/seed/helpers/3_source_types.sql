SELECT sourceTypeID FROM inputs.sourceUseType WHERE layer = 'built-in'
