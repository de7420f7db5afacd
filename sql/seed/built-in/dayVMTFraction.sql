-- assumption: the example county's.
-- From: maricopa_days
SELECT sourceTypeID, monthID, roadTypeID, dayID, dayVMTFraction FROM example.dayVMTFraction
