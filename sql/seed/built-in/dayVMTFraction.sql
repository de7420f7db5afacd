-- assumption: the example county's.
-- From: maricopa_days
SELECT sourceTypeID, monthID, roadTypeID, dayID, dayVMTFraction FROM inputs.dayVMTFraction WHERE layer = 'example'
