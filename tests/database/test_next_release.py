"""A trial release, made from a copy of the checkout by the recipes in docs/code.md, opens a file of format 0001."""

import os
import shutil
import subprocess
import sys
import zipfile

import duckdb
import pytest
from helpers import ROOT

NEW_TABLE = """
input_table("hoseWear", "Permeation of worn hoses.", key("ageID"), number("wearFactor", "Effect"), origin="evapdb")
"""
#: The whole of the release: a file, the text in it that is replaced ("" for its end), and the new text.
EDITS = [
    # A table, a column and a constant, none of which changes a result,
    ("schema/coefficients.py", "", NEW_TABLE),
    ("seed_data/built-in/hoseWear.csv", "", "# assumption: made up for a trial\nageID,wearFactor\n0,1\n"),
    ("schema/coefficients.py", '"B", "1/°F", -1, 1),', '"B", "1/°F", -1, 1), number("termC", "C", default=1),'),
    ("seed_data/built-in/temperatureAdjustment.csv", "tempAdjustTermB", "tempAdjustTermB,termC"),
    ("seed_data/built-in/temperatureAdjustment.csv", ",0.0385", ",0.0385,1"),
    ("seed_data/built-in/modelConstant.csv", "", "trialScale,1,Made up for a trial\n"),
    # the step that reads them,
    (
        "evapdb/calculators/permeation.py",
        "def stored_ethanol_factor(",
        "def stored_ethanol_factor(hoseWear: Rows, temperatureAdjustment: Rows, constants, ",
    ),
    (
        "evapdb/calculators/permeation.py",
        "return between(",
        'return hoseWear["wearFactor"][0] * temperatureAdjustment["termC"][0] * constants["trialScale"] * between(',
    ),
    # and a scenario, under a name that the old file's owner has used.
    ("seed_data/layers.csv", "", "hot,scenario,example,,A trial\n"),
    ("seed_data/hot/hoseWear.csv", "", "# assumption: made up for a trial\nageID,wearFactor\n0,3\n"),
]
#: Run 1 is made to look as if it had swapped leakPrevalence, and one default is edited.
OWNERS_EDITS = """
    INSERT INTO inputSet VALUES (9999, 'leakPrevalence', 'swapped', 0);
    UPDATE runInput SET setID = 9999 WHERE MOVESRunID = 1 AND inputName = 'leakPrevalence';
    UPDATE inputs.liquidLeakRate SET leakerRate = 1234 WHERE modelYearID = 1950"""
USE = """
import warnings
from pathlib import Path
import evapdb
from pytest import approx

def grams(run, process=0):
    rows = f"movesOutput WHERE MOVESRunID = {run} AND {process} IN (0, processID)"
    return evapdb.query(f"SELECT sum(emissionQuant) AS grams FROM {rows}")["grams"][0]

with warnings.catch_warnings(record=True) as said:
    layers = evapdb.list_scenarios().set_index("name")["tables"]
assert "Yours is kept, and evapdb's is 'evapdb-hot'" in str(said[0].message), said
assert "values: liquidLeakRate (built-in). " in str(said[0].message), said
assert evapdb.query("FROM requestStatus").set_index("runName")["status"].to_dict() == {"first": "finished", "winter": "pending"}
assert (layers["hot"], layers["evapdb-hot"]) == ("zoneMonthHour", "hoseWear")

kept = evapdb.query("SELECT DISTINCT MOVESRunID FROM byRun.leakerVentingRate")["MOVESRunID"]
assert 2 in set(kept) and 1 not in set(kept) and "moves only cold soak" in evapdb.result(1).summary
assert len(evapdb.query("FROM liquidLeakRate WHERE leakerRate = 1234")) > 0

for run in (2, 3):
    assert grams(evapdb.run(repeat=run)) == approx(grams(run), rel=1e-10)
    for process in [11, 18] if run == 2 else [12]:
        explained = evapdb.explain(run, process=process)
        assert explained.steps["value"].iloc[-1] == approx(explained.cells["emissionQuant"].sum())
assert "older than" in Path(evapdb.report(runs=2)).read_text("utf-8")

cars = {"source_type": 21, "process": 11}
assert grams(evapdb.run(scenario="evapdb-hot", **cars)) == approx(3 * grams(evapdb.run(**cars)))
"""


@pytest.mark.long
def test_old_runs_are_repeated_and_explained_after_a_trial_revision(shared, tmp_path):
    for folder in ("evapdb", "schema", "migrations", "sql", "seed_data", "docs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for name, old, new in EDITS:
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        text = path.read_text("utf-8") if path.exists() else ""
        assert old in text, name
        path.write_text(text.replace(old, new) if old else text + new, "utf-8")
    zipfile.ZipFile(shared / "released" / "0001.zip").extract("evap.duckdb", tmp_path)

    with duckdb.connect(tmp_path / "evap.duckdb") as con:
        con.execute(OWNERS_EDITS)

    def python(*args):
        trial = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONDONTWRITEBYTECODE": ""}
        done = subprocess.run([sys.executable, *args], cwd=tmp_path, env=trial, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    python("-m", "alembic", "revision", "--autogenerate", "-m", "Trial")
    (revision,) = (tmp_path / "migrations" / "versions").glob("0*_trial.py")
    operations = [line.strip().partition("(")[0] for line in revision.read_text().splitlines() if " op." in line]
    assert sorted(operations) == ["op.add_column"] * 2 + ["op.create_table"] * 2  # each in inputs and in used
    assert "hoseWear" in (tmp_path / "docs" / "data-dictionary.md").read_text("utf-8")
    python("-c", USE)
