"""evapdb against MOVES 5.0.0's own results."""

import pytest
from helpers import CASES, REFERENCE, by_process, problems, rows, run_tool, value

import evapdb


@pytest.mark.long
def test_every_reference_case_matches_moves(shared):
    run_tool(shared / "tools" / "parity.py")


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


@pytest.mark.parametrize("case", ["washtenaw-fleet", "maricopa-july", "denver-january"])
def test_built_in_defaults_come_within_a_tenth_of_moves(shared, db, case):
    evapdb.load(REFERENCE / "local-tables", scenario="local")
    ours = by_process(evapdb.run(CASES / case / "run.mrs", scenario="local", by="process", step="day", steps=False))
    expected = CASES / case / "expected" / "movesOutput.parquet"
    assert ours == pytest.approx(
        dict(rows(f"SELECT processID, sum(emissionQuant) FROM '{expected}' WHERE pollutantID = 1 GROUP BY 1")), rel=0.1
    )


def test_the_example_county_survives_an_import(reference_db):
    assert set(by_process(evapdb.run())) == {11, 12, 13, 18, 19}
    assert rows("SELECT scenarios, defaultDatabaseUsed FROM movesRun") == [(["example"], "movesdb-reference.zip")]
    assert "no ORVR rows" in problems("warning")
