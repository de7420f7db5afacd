-- assumption: the example county's.
-- From: maricopa_roads
SELECT sourceTypeID, roadTypeID, roadTypeVMTFraction FROM inputs.roadTypeDistribution WHERE layer = 'example'
