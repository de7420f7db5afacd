-- assumption: the same travel on every day of the year.
SELECT sourceTypeID, monthID, noOfDays / 365 AS monthVMTFraction FROM source_types, calendar
