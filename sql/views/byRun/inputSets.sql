-- Each input of each run's counties and years: its layers, and its stored set of rows. The other views here join on it.
WITH place AS (SELECT MOVESRunID, unnest(countyIDs) AS countyID FROM results.run)

SELECT MOVESRunID, countyID, yearID, inputName, layers, setID FROM runInput WHERE countyID > 0
UNION ALL
SELECT MOVESRunID, countyID, yearID, inputName, layers, setID
FROM (SELECT * EXCLUDE (countyID) FROM runInput WHERE countyID = 0)
JOIN place USING (MOVESRunID)
ANTI JOIN runInput USING (MOVESRunID, countyID, yearID, inputName)
