-- assumption: the example county's, since the nation's could not be had.
-- From: maricopa_roads
SELECT sourceTypeID, roadTypeID, roadTypeVMTFraction FROM example.roadTypeDistribution
