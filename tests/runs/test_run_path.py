"""The path of a run: what is cached, shared or computed in memory gives what a new run would."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from types import SimpleNamespace

import duckdb
import numpy as np
import pytest
from helpers import CARS, KEYS, output, same, save, stored, value, write

import evapdb
from evapdb.cache import CACHE
from evapdb.calculators.model.queries import run_query
from evapdb.rows import Rows
from evapdb.runs.batches import BatchResult
from evapdb.runs.writer import grouped_for_writing
from evapdb.sqltext import sql_file

HARRIS = CARS | {"county": "Harris, TX", "year": 2026, "month": 7}
ESTIMATE_EDITS = {
    "climate": "SET temperature = temperature + 5 WHERE countyID = 48201",
    "dayShape": "SET shareOfRange = shareOfRange / 2",
    "fuelArea": "SET summerRVP = 9 WHERE countyID = 48201",
    "term": "SET value = 40 WHERE termName = 'range0'",
}


@pytest.mark.parametrize("table", ESTIMATE_EDITS)
def test_a_later_run_sees_an_edit_of_the_estimate(db, monkeypatch, table):
    before = output(evapdb.run(**HARRIS))
    write(f"UPDATE estimate.{table} {ESTIMATE_EDITS[table]}")
    after = output(evapdb.run(**HARRIS))
    CACHE.clear()
    assert after == output(evapdb.run(**HARRIS)) != before


def test_the_estimates_hash_covers_every_table_that_its_weather_and_fuel_read():
    def tables(*files):
        return {name for file in files for name in re.findall(r"\bestimate\.(\w+)", sql_file(file))}

    read = tables("views/named/estimatedWeather", "views/named/estimatedFuel")
    assert read == tables("runs/estimate_hash") == set(ESTIMATE_EDITS)


@pytest.mark.parametrize(
    "selection",
    [
        {},
        {"by": "SCC", "step": "hour", "units": "lb"},
        {"county": "48201,48203", "month": "6-7", "step": "year", "geography": "state"},
    ],
)
def test_a_change_gives_the_same_rows_in_memory_from_a_base_and_in_a_new_run(db, selection):
    changes = ["rvp-=1", "leaks*=1.6", "temperature+=3", "liquidLeaks=mobile6"]
    base = evapdb.run(**HARRIS | selection)
    in_memory = base.evaluate(changes)
    assert value("SELECT count(*) FROM results.run") == 1
    evapdb.compare(base, set=changes, split=False)
    new = evapdb.run(**HARRIS | selection, set=changes)
    assert output(base + 1) == output(new)
    keys = in_memory[KEYS.split(", ")].astype(object).where(lambda frame: frame.notna(), None)
    assert dict(zip(map(tuple, keys.to_numpy()), in_memory["emissionQuant"], strict=True)) == same(output(new))
    assert set(in_memory["SCC"].dropna()) == set(new.table("movesOutput")["SCC"].dropna())
    assert base.evaluate()["emissionQuant"].sum() == same(sum(output(base).values()))


def test_evaluate_refuses_an_impossible_change(db):
    with pytest.raises(evapdb.EvapdbError, match="after the run's changes"):
        evapdb.run(**CARS).evaluate("rvp-=6")


def test_steps_are_stored_once_and_deleted_with_the_last_run_that_has_them(db):
    def count(table):
        return value(f"SELECT count(*) FROM {table}")

    first = evapdb.run(**CARS | {"steps": True})
    tanks, fuels = count("steps.operatingTemperature"), count("steps.averageTankGasoline")
    second = evapdb.run(**CARS | {"steps": True}, set="rvp-=1")
    assert (count("steps.operatingTemperature"), count("operatingTemperature")) == (tanks, 2 * tanks) != (0, 0)
    assert count("steps.averageTankGasoline") == 2 * fuels
    evapdb.delete_runs(first)
    assert (count("operatingTemperature"), count("steps.averageTankGasoline")) == (tanks, fuels)
    evapdb.delete_runs(second)
    assert count("steps.operatingTemperature") == count("stepSet") == 0


def test_a_run_imports_none_of_the_heavy_libraries(db_file):
    save(
        "zoneMonthHour.csv",
        "monthID,hourID,temperature\n" + "".join(f"7,{hour},{80 + hour}\n" for hour in range(1, 25)),
    )
    evapdb.load("zoneMonthHour.csv", scenario="hot", county=48201)
    evapdb.set_area("Houston", [48201])
    program = """
import sys, evapdb
evapdb.run(name="first", set="rvp-=1")
evapdb.run(area="Houston", year=2026, month=7, scenario="hot", pollutant="voc,benzene", season=7)
evapdb.run(repeat=2)
print(sorted({"pandas", "sqlalchemy", "alembic", "scipy"} & set(sys.modules)))"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "[]\n"


def test_a_write_that_fails_midway_leaves_no_rows_and_resumes(db, monkeypatch):
    def full_disk(*_):
        raise duckdb.IOException("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("evapdb.runs.writer._write_steps", full_disk)
        with pytest.raises(evapdb.EvapdbError, match="Run 1 is unfinished, with 0 of 1"):
            evapdb.run(**CARS | {"steps": True})
    assert list(stored(1)) == ["main.runMessage"]
    assert output(evapdb.run(resume=True)) == output(evapdb.run(**CARS))


def test_threads_that_run_the_same_query_each_see_their_own_tables():
    def total(number):
        return run_query("SELECT sum(x) AS x FROM mine", {"mine": Rows({"x": np.full(1000, float(number))})})

    with ThreadPoolExecutor(4) as threads:
        assert [each.columns["x"][0] for each in threads.map(total, range(40))] == list(range(0, 40_000, 1000))


def test_a_batch_has_whole_years_to_sum_however_little_room_there_is(db, monkeypatch):
    year = HARRIS | {"county": [48201, 48203], "month": "1-4", "step": "year"}
    whole = output(evapdb.run(**year))

    def interrupt(done, _):
        if done:
            raise KeyboardInterrupt

    monkeypatch.setattr("evapdb.runs.batches.MAX_ROWS", 1)
    with pytest.raises(KeyboardInterrupt, match="4 of 8"):
        evapdb.run(**year, progress=interrupt)
    assert output(evapdb.run(resume=True)) == same(whole)


def test_writes_grow_rarer_as_a_run_goes_on_but_never_more_than_ten_seconds_apart(monkeypatch):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr("evapdb.runs.writer.time", SimpleNamespace(monotonic=lambda: clock.now))

    def one_each_second():
        for second in range(200):
            clock.now = second
            yield BatchResult(1, [], [], [])

    first, *sizes, last = map(len, grouped_for_writing(one_each_second()))
    assert (first, sizes[0], sizes[-1], first + sum(sizes) + last) == (1, 3, 10, 200)
    assert all(earlier <= later for earlier, later in pairwise(sizes))
