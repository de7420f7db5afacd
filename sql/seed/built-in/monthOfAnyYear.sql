-- published: the calendar of a common year.
SELECT monthID, monthname(make_date(2011, monthID, 1)) AS monthName, day(last_day(make_date(2011, monthID, 1))) AS noOfDays
FROM range(1, 13) AS months (monthID)
