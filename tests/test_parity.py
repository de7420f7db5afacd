"""evapdb against MOVES 5.0.0's own results."""

import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pytest
from helpers import CASES, REFERENCE, by_process, command, problems, rows, value

import evapdb


@pytest.fixture(scope="module")
def parity(shared):
    """The functions of the script that holds the rules and tolerances of the comparison."""
    return SimpleNamespace(**runpy.run_path(str(shared / "tools" / "parity.py")))


@pytest.mark.parametrize("case", sorted(REFERENCE.glob("*cases/*/")) or [CASES], ids=lambda case: case.name)
def test_a_reference_case_matches_moves(parity, imported, folder, case):
    named = case / "database.txt"
    shutil.copy(imported(named.read_text().strip() if named.exists() else "movesdb-reference.zip"), "evap.duckdb")
    scenario = ["--scenario", "swapped"] if parity.inputs_of(case) else []
    if scenario:
        command("load", *parity.inputs_of(case), *scenario)
    command("run", case / "run.mrs", *scenario)
    if (case / "activity").is_dir():
        assert_activity_matches(case)
    compared = [parity.compare(Path("evap.duckdb"), table) for table in (case / "expected").glob("*.parquet")]
    assert compared and [said for matches, said in compared if not matches] == []


def assert_activity_matches(case):
    theirs = duckdb.read_parquet(str(case / "activity" / "movesActivityOutput.parquet")).df()
    keys = [column for column in theirs if column != "activity"]
    # MOVES gives distance only with running exhaust, and has 0 for the month, day and hour of a population.
    ours = evapdb.query(f"FROM movesActivityOutput WHERE activityTypeID IN {tuple(set(theirs.activityTypeID))}").fillna(
        0
    )
    ours, theirs = (each[each.activity > 0].set_index(keys).activity.to_dict() for each in (ours, theirs))
    assert ours == pytest.approx(theirs, rel=1e-4)


STEPS = {
    "SHO": ("hourDayID, ageID, linkID", "SHO"),
    "sourceHours": ("hourDayID, ageID, linkID", "sourceHours"),
    "coldSoakTankTemperature": ("hourID", "coldSoakTankTemperature"),
    "averageTankTemperature": ("tankTemperatureGroupID, hourDayID, opModeID", "averageTankTemperature"),
    "soakActivityFraction": ("hourDayID, opModeID", "soakActivityFraction"),
    "coldSoakInitialHourFraction": ("hourDayID, initialHourDayID", "coldSoakInitialHourFraction"),
    "sampleVehicleSoaking": ("soakDayID, dayID, hourID", "soakFraction"),
}
# MOVES numbers the sample vehicles afresh, so these are compared as sorted lists.
TRIP_STEPS = {"sampleVehicleTripByHour": "keyOffTime", "operatingTemperature": "keyOffTemp"}


def test_intermediate_tables_match_moves(reference_db):
    evapdb.run(CASES / "washtenaw-cars" / "run.mrs")
    for table, (keys, column) in STEPS.items():
        theirs = f"(FROM '{CASES / 'washtenaw-cars' / 'steps' / table}.parquet' WHERE {column} > 0)"
        joined = f"(FROM {table} WHERE {column} > 0) AS ours FULL JOIN {theirs} AS theirs USING ({keys})"
        # MOVES prints six digits.
        assert value(f"SELECT max(coalesce(abs(ours.{column} / theirs.{column} - 1), 1)) FROM {joined}") < 2e-5, table
    for table, column in TRIP_STEPS.items():
        theirs = f"'{CASES / 'washtenaw-cars' / 'steps' / table}.parquet'"
        listed = f"SELECT list({column} ORDER BY {column}) FROM {{}} WHERE {column} > 0"
        assert list(value(listed.format(table))) == pytest.approx(list(value(listed.format(theirs))), rel=2e-5), table


@pytest.fixture(scope="module")
def two_files(template, reference_template, tmp_path_factory):
    """The built-in defaults with the scenario local, and the reference with the scenario corrections."""
    folder = tmp_path_factory.mktemp("sides")
    ours, theirs = (
        shutil.copy(template, folder / "ours.duckdb"),
        shutil.copy(reference_template, folder / "theirs.duckdb"),
    )
    evapdb.load(REFERENCE / "local-tables", scenario="local", db=ours)
    evapdb.load(REFERENCE / "corrections", scenario="corrections", db=theirs)
    return ours, theirs


def thc_per_vehicle(db, *runspec, **selection):
    run = evapdb.run(*runspec, pollutant=1, by="process", step="month", steps=False, db=db, **selection)
    vehicles = f"SELECT sum(population) FROM results.activity WHERE MOVESRunID = {run}"
    return dict(
        rows(
            f"SELECT processID, sum(emissionQuant) / ({vehicles}) FROM movesOutput WHERE MOVESRunID = {run} GROUP BY 1",
            db,
        )
    )


@pytest.mark.parametrize("case", ["washtenaw-fleet", "maricopa-july", "denver-january"])
def test_built_in_defaults_come_within_5_percent_of_the_corrected_reference(two_files, case):
    ours, theirs = (
        thc_per_vehicle(db, CASES / case / "run.mrs", scenario=name)
        for db, name in zip(two_files, ("local", "corrections"), strict=True)
    )
    assert len(ours) == 3 and ours == pytest.approx(theirs, rel=0.05)


@pytest.mark.parametrize(("county", "rvp"), [("Washtenaw, MI", 8), ("Los Angeles, CA", 7)])
def test_the_estimate_comes_within_15_percent_per_vehicle(two_files, county, rvp):
    selection = {"county": county, "year": 2020, "month": 8, "set": [f"rvp={rvp}", "im=off", "stage2=off"]}
    ours, theirs = (
        thc_per_vehicle(two_files[0], **selection),
        thc_per_vehicle(two_files[1], scenario="corrections", **selection),
    )
    assert len(ours) == 5 and ours == pytest.approx(theirs, rel=0.15)


def test_the_example_county_survives_an_import(reference_db):
    assert set(by_process(evapdb.run())) == {11, 12, 13, 18, 19}
    assert rows("SELECT scenarios, defaultDatabaseUsed FROM movesRun") == [(["example"], "movesdb-reference.zip")]
    assert "no ORVR rows" in problems("warning")
