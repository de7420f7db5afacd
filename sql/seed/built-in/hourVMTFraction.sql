-- assumption: the example county's.
-- From: maricopa_hours
SELECT sourceTypeID, roadTypeID, dayID, hourID, hourVMTFraction FROM inputs.hourVMTFraction WHERE layer = 'example'
