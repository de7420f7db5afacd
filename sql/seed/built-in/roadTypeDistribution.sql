-- assumption: the example county's.
-- From: maricopa_roads
SELECT sourceTypeID, roadTypeID, roadTypeVMTFraction FROM example.roadTypeDistribution
