-- From: maricopa_roads
SELECT * FROM maricopa_roads UNPIVOT (roadTypeVMTFraction FOR roadTypeID IN (COLUMNS('^[0-9]')))
