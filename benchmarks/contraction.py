"""Time activity × rates × species for one county-month: as the model's contraction, and as a join in SQL."""

import sys
import tempfile
import timeit
from pathlib import Path

import duckdb
from common import print_table

import evapdb
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.output.inventory import day_grams
from evapdb.database.opening import open_database
from evapdb.inputs.saved import SavedInputs
from evapdb.sqltext import register
from evapdb.storage.runs import read_run

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "calculators"))
from totals_in_sql import TOTALS, as_tables


def example_day() -> CountyModel:
    with tempfile.TemporaryDirectory() as folder:
        run_id = evapdb.run(db=(db := Path(folder, "evap.duckdb")), by="process", steps=False)
        with open_database(db) as con:
            run = read_run(con, run_id)
            (inputs,) = SavedInputs(con, run).counties()
    return inputs.model().on_mean_day(run.months[0])


def main() -> None:
    day = example_day()
    everything = {"hours": list(day.selection.hours), "roads": list(day.selection.roads)}
    with duckdb.connect(config={"threads": 1}) as con:
        for name, columns in as_tables(day).items():
            register(con, name, columns)
        forms = {
            "The contraction": lambda: day.run_afresh(day_grams),
            "The join, given its tables": lambda: con.execute(TOTALS, everything).fetchall(),
        }
        times = [(name, f"{1000 * min(timeit.repeat(form, number=1, repeat=7)):.1f}") for name, form in forms.items()]
    print_table(("Form", "Milliseconds"), times)


if __name__ == "__main__":
    main()
