"""Each column that the model reads, corrupted in turn, gives an error, a warning or the same result."""

from contextlib import contextmanager
from itertools import zip_longest

import pytest

from evapdb.request import Request
from evapdb.runs.evaluate import evaluate
from evapdb.runs.plan import plan_run
from evapdb.runs.run_inputs import RunInputs
from evapdb.runs.workers import Workers
from evapdb.schema import metadata
from evapdb.storage.catalog import read_catalog

CARS = Request(scenarios=("example", "s"), source_types=(21,), days=(5,), pollutants=(87, 20), keep_steps=False)
#: The groups of rows that this run reads.
READ = {
    "sourceTypeID": "= 21",
    "yearID": "= 2011",
    "modelYearID": "BETWEEN 1971 AND 2011",
    "dayID": "= 5",
    "hourDayID": "% 10 = 5",
    "sourceBinID": f"// {10**12} % 100 <= 20",
    "vehID": "// 1000000 = 921",
}
INPUTS = [table for table in metadata.tables.values() if table.schema == "inputs"]


@pytest.fixture(scope="module")
def attempt(memory):
    """A function that gives a run's errors and warnings, and a function for its results."""
    memory.execute("INSERT INTO layer (layer) VALUES ('s')")
    plan = plan_run(memory, CARS)

    def attempt():
        run_inputs = RunInputs(memory, plan)
        counties = [inputs for chunk in run_inputs.checked(Workers()) for inputs in chunk]

        def results():
            return evaluate(counties)[0].amounts.tolist()

        said = [str(each) for each in run_inputs.report.problems() if each.severity in ("error", "warning")]
        return said, results, counties[0].tables if counties else {}

    yield attempt
    memory.execute("DELETE FROM layer WHERE layer = 's'")


@contextmanager
def corrupting(con, columns):
    """Copy tables into the scenario, each with one column made absurd."""
    try:
        for spec, column in columns:
            name = f'"{column.name}"'
            value = (
                f"'x' || {name}"
                if column.is_text
                else f"{name} + 7001"
                if column.is_whole
                else f"({name} + 0.5) * 1e19"
            )
            latest = f"SELECT max(layer) FROM inputs.{spec.name} WHERE layer IN ('built-in', 'example')"
            cars = " AND ".join(f"{name} {test}" for name, test in READ.items() if name in spec.group) or "true"
            con.execute(
                f"""INSERT INTO inputs.{spec.name} SELECT * REPLACE ('s' AS layer, {value} AS {name})
                FROM inputs.{spec.name} AS t WHERE t.layer = ({latest}) AND {cars}"""
            )
        yield
    finally:
        for spec, _ in columns:
            con.execute(f"DELETE FROM inputs.{spec.name} WHERE layer = 's'")


@pytest.mark.long
def test_a_corrupt_column_is_reported_or_harmless(memory, attempt):
    usual, results, inputs = attempt()
    clean = pytest.approx(results(), rel=1e-12)

    def silent(columns):
        """Columns of different tables are tried together. Those that no message names are tried again, in halves."""
        with corrupting(memory, columns):
            said, results, _ = attempt()
        said = set(said) - set(usual)
        rest = [
            (spec, column)
            for spec, column in columns
            if not any(f"inputs.{spec.name}," in text and f"column {column.name}:" in text for text in said)
        ]
        if len(rest) < len(columns):
            return silent(rest) if rest else []
        if (said and len(columns) == 1) or (not said and results() == clean):
            return []
        if len(columns) == 1:
            return [f"{spec.name}.{column.name}" for spec, column in columns]
        return silent(columns[::2]) + silent(columns[1::2])

    tables = [
        [(spec, column) for column in spec.columns]
        for spec in read_catalog(memory).values()
        if len(inputs.get(spec.name, ()))
    ]
    assert sum(map(len, tables)) > 200
    rounds = ([each for each in columns if each] for columns in zip_longest(*tables))
    assert [name for columns in rounds for name in silent(columns)] == []


def test_every_quantity_has_a_range():
    open_ended = [
        f"{table.name}.{column.name}"
        for table in INPUTS
        for column in table.columns
        if "unit" in column.info
        and None in (column.info["low"], column.info["high"])
        and "Not used" not in column.comment
    ]
    assert open_ended == []


def test_every_join_leads_to_a_column():
    joins = [
        column.info["joins"].split()[0].split(".")
        for table in INPUTS
        for column in table.columns
        if column.info.get("joins")
    ]
    assert len(joins) > 10
    assert [(table, name) for table, name in joins if name not in metadata.tables[f"inputs.{table}"].columns] == []
