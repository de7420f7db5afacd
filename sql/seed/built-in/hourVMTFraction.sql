-- assumption: the example county's.
-- From: maricopa_hours
SELECT sourceTypeID, roadTypeID, dayID, hourID, hourVMTFraction FROM example.hourVMTFraction
