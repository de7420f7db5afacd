-- published: the legal public holidays of 5 U.S.C. 6103(a), from 1990 to 2060. One that falls on a weekend is listed on the
-- Friday before or the Monday after, when it is observed. Juneteenth begins in 2021.
WITH rule (holidayName, monthID, firstDay, weekday, since) AS (
    -- A holiday with a weekday, 1 being Monday, is the first such day from firstDay on.
    VALUES
        ('New Year''s Day', 1, 1, NULL, 1990), ('Birthday of Martin Luther King, Jr.', 1, 15, 1, 1990),
        ('Washington''s Birthday', 2, 15, 1, 1990), ('Memorial Day', 5, 25, 1, 1990), ('Juneteenth', 6, 19, NULL, 2021),
        ('Independence Day', 7, 4, NULL, 1990), ('Labor Day', 9, 1, 1, 1990), ('Columbus Day', 10, 8, 1, 1990),
        ('Veterans Day', 11, 11, NULL, 1990), ('Thanksgiving Day', 11, 22, 4, 1990), ('Christmas Day', 12, 25, NULL, 1990)
),

earliest AS (
    SELECT holidayName, weekday, make_date(yearID, monthID, firstDay) AS day
    FROM rule JOIN range(1990, 2061) AS years (yearID) ON yearID >= since
)

SELECT
    day + coalesce((weekday - isodow(day) + 7) % 7, CASE isodow(day) WHEN 6 THEN -1 WHEN 7 THEN 1 ELSE 0 END)::INT AS date,
    holidayName
FROM earliest
