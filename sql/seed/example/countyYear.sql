-- published: Maricopa County's 2011 Periodic Emissions Inventory, Appendix C.
SELECT 4013 AS countyID, yearID, 0.46 AS refuelingVaporProgramAdjust, 0.46 AS refuelingSpillProgramAdjust
FROM range(1999, 2051) AS years (yearID)
