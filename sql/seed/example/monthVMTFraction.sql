-- derived: July's share is from Maricopa County's 2011 Periodic Emissions Inventory, Appendix C. The rest is spread by days.
SELECT sourceTypeID, monthID, if(monthID = 7, 0.078811, (1 - 0.078811) * noOfDays / (365 - 31)) AS monthVMTFraction
FROM source_types, calendar
