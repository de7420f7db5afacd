"""Work that is done at the same time as other work gives what it would if it were done in turn."""

import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import Event

import duckdb
import numpy as np
import pytest
from helpers import CARS, COMMAND, output, stored, value

import evapdb
from evapdb import sqltext
from evapdb.calculators.model import months as unit
from evapdb.calculators.model.queries import run_query
from evapdb.database.early import opened_early, opening_early
from evapdb.database.opening import open_database
from evapdb.inputs import read as fetch
from evapdb.rows import Rows
from evapdb.runs import engine, gather, one_unit, writer
from evapdb.runs.batches import Computed
from evapdb.runs.requests import build_request

RUNS = {
    "an inventory with its steps": lambda: evapdb.run(**CARS | {"steps": True, "step": "hour"}),
    "rates": lambda: evapdb.run(**CARS | {"rates": True}),
    "a lookup": lambda: evapdb.lookup("60:80:20", [(60, 80)], source_type=21, pollutant=1),
}


def failing_after(calls, function, error):
    left = iter(range(calls))

    def failing(*args, **kwargs):
        if next(left, None) is None:
            raise error
        return function(*args, **kwargs)

    return failing


@pytest.mark.parametrize("kind", RUNS)
def test_one_county_month_is_stored_as_it_would_be_among_many(db, monkeypatch, kind):
    with monkeypatch.context() as patch:
        patch.setattr(one_unit, "MANY_ROWS", 0)
        patch.delattr(engine, "write_units")
        overlapped = stored(RUNS[kind]())
    monkeypatch.setattr(engine, "is_one_large_unit", lambda run: False)
    assert overlapped == stored(RUNS[kind]())
    assert len(overlapped) > 1


@pytest.mark.parametrize(
    ("module", "function", "error"),
    [
        (writer, "insert", duckdb.IOException("No space left on device")),
        (unit, "_refuse_impossible", MemoryError()),
        (unit, "_refuse_impossible", KeyboardInterrupt()),
    ],
)
def test_one_county_month_that_fails_midway_leaves_no_rows_and_resumes(db, monkeypatch, module, function, error):
    with monkeypatch.context() as patch:
        patch.setattr(module, function, failing_after(3, getattr(module, function), error))
        with pytest.raises((KeyboardInterrupt, evapdb.EvapdbError), match="Run 1 is unfinished, with 0 of 1"):
            evapdb.run(**CARS | {"steps": True})
    assert list(stored(1)) == ["main.runMessage"]
    assert output(evapdb.run(resume=True)) == output(evapdb.run(**CARS))


@contextmanager
def interrupted_again():
    """The writing thread is held up, and Ctrl-C breaks into the first wait for it. It has ended when the block has."""
    released, thread, result = Event(), ThreadPoolExecutor(1), Future.result
    thread.submit(released.wait)

    def waiting(future):
        if not released.is_set():
            released.set()
            raise KeyboardInterrupt
        return result(future)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sqltext, "ThreadPoolExecutor", lambda _: thread)
        patch.setattr(thread, "shutdown", failing_after(0, None, KeyboardInterrupt()))
        patch.setattr(Future, "result", waiting)
        with pytest.raises(KeyboardInterrupt):
            yield
    released.set()
    thread.shutdown()


def test_a_second_interrupt_lets_no_late_rows_in(db):
    with open_database(db, write=True) as con, interrupted_again(), writer.writing_meanwhile(con, 1) as write:
        write(Computed(0, [], ["late"]))
        raise KeyboardInterrupt
    assert value("SELECT count(*) FROM runMessage") == 0


def test_a_second_interrupt_lets_no_late_inputs_in(db, monkeypatch):
    monkeypatch.setattr(fetch, "side_by_side", lambda con, read, names: {name: read(con, name) for name in names})
    monkeypatch.setattr(gather, "check_counties", failing_after(0, None, KeyboardInterrupt()))
    with open_database(db, write=True) as con, interrupted_again():
        engine.open_new_run(con, *build_request(con, None, CARS))
    assert value("SELECT count(*) FROM runInput") == 0


def test_threads_that_run_the_same_query_each_see_their_own_tables():
    def total(number):
        return run_query("SELECT sum(x) AS x FROM mine", {"mine": Rows({"x": np.full(1000, float(number))})})

    with ThreadPoolExecutor(4) as threads:
        assert [each.columns["x"][0] for each in threads.map(total, range(40))] == list(range(0, 40_000, 1000))


def test_a_run_takes_over_the_file_that_was_opened_early(db_file):
    with opening_early(db_file):
        run_id = evapdb.run(db=db_file, **CARS)
        assert opened_early(db_file) is None
    assert output(run_id)


def test_a_file_that_was_opened_early_and_not_used_is_let_go(db_file):
    with opening_early(db_file):
        pass
    subprocess.run([sys.executable, "-c", "import duckdb; duckdb.connect('evap.duckdb')"], check=True)
    assert opened_early(db_file) is None


def refusal_of_run(*args):
    done = subprocess.run([*COMMAND, "run", *args], capture_output=True, text=True)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    return done.stderr


def test_the_command_names_a_file_that_it_cannot_open_early(db):
    assert "evap.duckdb is in use by" in refusal_of_run()
    Path("notes.duckdb").write_text("mine")
    assert "notes.duckdb is not an evapdb database" in refusal_of_run("--db", "notes.duckdb")
    assert Path("notes.duckdb").read_text() == "mine"


def test_opening_early_makes_no_file_and_replays_no_stranger_s_log(folder):
    with duckdb.connect("live.duckdb") as con:
        con.execute("CREATE TABLE theirs AS SELECT 1; PRAGMA disable_checkpoint_on_shutdown")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert Path("live.duckdb.wal") in before
    for path in (Path("live.duckdb"), Path("absent.duckdb")):
        with pytest.raises(evapdb.EvapdbError, match=path.name), opening_early(path):
            evapdb.run(resume=True, db=path)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
