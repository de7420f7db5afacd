"""Run the built-in estimate for every county, and see that the states sum to the nation.

python benchmarks/every_county.py    January and July of 1999, 2026 and 2060; about ten minutes on two cores
"""

import tempfile
import time
from pathlib import Path

from common import print_table

import evapdb

BY_YEAR = """
    SELECT
        yearID, counties, states,
        vehicles / nationsVehicles - 1 AS vehicleGap,
        statesGrams / countiesGrams - 1 AS gramGap,
        statesGrams / 907185 AS tons
    FROM (SELECT yearID, count(DISTINCT stateID) AS states, sum(grams) AS statesGrams FROM monthlyEmissions GROUP BY 1)
    JOIN (
        SELECT yearID, count(DISTINCT countyID) AS counties, sum(grams * daysInMonth) AS countiesGrams
        FROM dailyEmissions WHERE grams > 0 GROUP BY 1
    ) USING (yearID)
    JOIN (SELECT yearID, sum(population) AS vehicles FROM results.activity GROUP BY 1) USING (yearID)
    JOIN (SELECT yearID, sum(sourceTypePopulation) AS nationsVehicles FROM sourceTypeYear GROUP BY 1) USING (yearID)
    ORDER BY yearID"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        db, began = Path(folder, "nation.duckdb"), time.monotonic()
        selection = {"state": "all", "year": "1999,2026,2060", "month": "1,7", "pollutant": "voc", "geography": "state"}
        evapdb.run(**selection, by="process", workers=None, db=db)
        print(f"{time.monotonic() - began:,.0f} s")
        header = (
            "Year",
            "Counties",
            "States",
            "Vehicles against the nation's",
            "States against counties",
            "Tons of VOC",
        )
        print_table(header, evapdb.query(BY_YEAR, db=db).astype(object).to_numpy().tolist())


if __name__ == "__main__":
    main()
