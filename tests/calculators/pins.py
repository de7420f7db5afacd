"""Runs whose results are saved in pinned.parquet, so that a change to the model cannot move them unseen.

The results were saved while every reference case matched MOVES. If a change is meant to move them, see that parity
still holds, raise the version, and save them again with ``python tests/calculators/pins.py``.
"""

import tempfile
from pathlib import Path

import pandas as pd

import evapdb

HERE = Path(__file__).parent
PINNED = HERE / "pinned.parquet"
FEW = {"source_type": "11,21,31,43"}
CARS = {"source_type": 21}
HOURLY = {"step": "hour", "by": "process", "pollutant": 1}
TOXICS = "thc,nmhc,nmog,tog,voc,benzene,mtbe,45,185"
CASES = {
    "moves5": {"pollutant": "thc,voc", "by": "process,sourceType,road"},
    "moves5 steps": CARS | HOURLY | {"scenario": ["blends", "idle"], "idling": True, "steps": True},
    "moves2014": FEW | HOURLY | {"method": "moves2014", "scenario": "blends"},
    "moves2010": FEW | HOURLY | {"method": "moves2010", "scenario": "blends", "month": 4},
    "model years": {"source_type": "21,52", "day": 5, "pollutant": 1, "by": "process,class,fuel,modelYear"},
    "species": FEW | {"scenario": "blends", "pollutant": TOXICS, "by": "process,fuel", "step": "week", "units": "lb"},
    "capped toxics": CARS | {"scenario": "blends", "pollutant": "20,22", "set": ["toxicsRVP=capped", "mtbe=low"]},
    "allocation": FEW | {"scenario": "nation", "pollutant": 1, "by": "process,sourceType,road", "step": "month"},
    "mixed scales": {"source_type": "21,32", "scenario": "own-cars", "pollutant": 1, "by": "sourceType,road"},
    "daily VMT": FEW | {"scenario": "daily", "pollutant": 1, "month": "2,8", "hour": "3-10", "road_type": "1,4"},
    "idling": FEW | HOURLY | {"scenario": "idle", "idling": True, "process": "11-13", "road_type": 1},
    "energy": {"source_type": "21,31", "scenario": "energy", "process": "18,19", "by": "process,class,fuel,road"},
    "strict I/M": CARS | {"scenario": ["blends", "strict"], "pollutant": "1,20", "process": "12,13", "by": "process,modelYear"},
    "warm midnight": CARS | HOURLY | {"scenario": "midnight", "month": 1, "set": "D1=report"},
    "gross leakers": FEW | HOURLY | {"process": 13, "set": "liquidLeaks=mobile6", "by": "road", "day": 2},
    "a year": CARS | {"step": "year", "pollutant": "voc", "units": "ton", "geography": "state"},
    "rates": {"source_type": "21,43", "rates": True, "scenario": ["daily", "energy", "idle"], "idling": True,
              "pollutant": "voc", "hour": "3,15", "road_type": "1,4", "fuel_type": "1,2", "units": "kg"},
    "lookup": CARS | {"temperatures": "30,95", "profiles": [(35, 50), (70, 101)], "pollutant": "tog", "fuel_type": 1,
                      "road_type": "1,5", "set": ["liquidLeaks=mobile6-second", "refuelingRates=distance"]},
}  # fmt: skip
#: The intermediate tables are long, so they are summed over these columns.
SUMMED_OVER = ("vehID", "tripID", "modelYearID", "ageID")


def add_awkward_scenarios(db):
    evapdb.query((HERE / "awkward.sql").read_text("utf-8"), write=True, db=db)


def run_case(name, db):
    selection = {"steps": False} | CASES[name]
    return (evapdb.lookup if "temperatures" in selection else evapdb.run)(db=db, **selection)


def results_of(run_id, db, summed_over=SUMMED_OVER):
    """Every number that a run stored, as a series by table, key and column."""
    columns = evapdb.query(
        """SELECT stored.schemaName || '.' || tableName AS name, shown.schemaName || '.' || tableName AS source,
            shown.columnName, shown.dataType
        FROM (SELECT DISTINCT schemaName, tableName FROM columnDictionary) AS stored
        JOIN (
            SELECT schema_name AS schemaName, table_name AS tableName, column_name AS columnName,
                data_type AS dataType, column_index
            FROM duckdb_columns()
        ) AS shown USING (tableName)
        WHERE (stored.schemaName, shown.schemaName) IN (('results', 'results'), ('steps', 'main'))
            AND tableName NOT IN ('run', 'runUnit') AND columnName <> 'MOVESRunID'
        ORDER BY name, column_index""",
        db=db,
    )
    queries = []
    for (table, source), own in columns.groupby(["name", "source"]):
        values = list(own["columnName"][own["dataType"] == "DOUBLE"])
        left_out = [*values, *(summed_over if table.startswith("steps") else ())]
        key = ", ".join(f"'{name}=' || {name}" for name in own["columnName"] if name not in left_out)
        sums = ", ".join(f"fsum({name}) AS {name}" for name in values) or "count(*)::DOUBLE AS listed"
        rows = f"SELECT concat_ws(' ', '{table}', {key}) AS key, {sums} FROM {source} WHERE MOVESRunID = {run_id} GROUP BY 1"
        queries.append(f"(UNPIVOT ({rows}) ON COLUMNS(* EXCLUDE key))")
    found = evapdb.query(
        f"SELECT key || ' ' || name AS key, value FROM ({' UNION ALL '.join(queries)}) ORDER BY 1", db=db
    )
    return found.set_index("key")["value"]


def save():
    import duckdb

    with tempfile.TemporaryDirectory() as folder:
        evapdb.init(db=(db := Path(folder, "evap.duckdb")))
        add_awkward_scenarios(db)
        results = pd.concat({name: results_of(run_case(name, db), db) for name in CASES}, names=["name"])
    duckdb.from_df(results.reset_index()).write_parquet(str(PINNED), compression="zstd")
    print(results.groupby("name", sort=False).size().to_string())


if __name__ == "__main__":
    save()
