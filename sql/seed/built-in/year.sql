-- published: MOVES5's calendar years from 1999.
SELECT yearID, 'Y' AS isBaseYear, yearID AS fuelYearID FROM range(1999, 2061) AS years (yearID)
