"""Trouble with the machine gives a message that names the user's file."""

import errno
import io
import os
import sys
from pathlib import Path

import pytest
from helpers import command, save, try_load

import evapdb
from evapdb.analysis.sweeping import parse_axis
from evapdb.database import upgrade
from evapdb.errors import is_interrupt
from evapdb.files import replacing
from evapdb.inputs.changes.syntax import parse_change
from evapdb.runs.workers import Workers
from evapdb.text import write_csv

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")


@only_linux
@pytest.mark.parametrize(
    ("name", "said"), [("a?b", "has a ?"), (os.fsdecode(b"caf\xe9"), "is not UTF-8")], ids=["?", "latin-1"]
)
def test_a_folder_that_duckdb_cannot_take_is_named(folder, name, said):
    Path(name).mkdir()
    assert said in command("init", "--db", f"{name}/evap.duckdb", ok=False)
    assert list(Path(name).iterdir()) == []


@only_linux
def test_a_table_may_have_a_name_in_an_old_code_page(memory, folder):
    name = save(os.fsdecode(b"caf\xe9.csv"), "yearID,sourceTypeID,sourceTypePopulation\n2011,11,5")
    assert "from caf\ufffd.csv" in try_load(memory, name)[1]


def test_the_defaults_are_built_once_and_away_from_the_users_folder(folder, tmp_path_factory, monkeypatch):
    builds = []

    def build(path):
        path.write_text("defaults")
        builds.append([file for file in Path().iterdir() if file.is_file() and file.stat().st_size])

    monkeypatch.setenv("EVAPDB_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setattr(upgrade, "_build", build)
    upgrade.create_file(Path("a.duckdb"))
    upgrade.create_file(Path("b.duckdb"))
    assert builds == [[]]
    assert {path.name: path.read_text() for path in Path().iterdir()} == {
        "a.duckdb": "defaults",
        "b.duckdb": "defaults",
    }


def test_a_full_disk_names_the_users_file_and_leaves_the_old_one(folder):
    save("out.csv", "old")
    with (
        pytest.raises(evapdb.EvapdbError, match=r"^out.csv cannot be written. The disk is full"),
        replacing([]) as spare_for,
    ):
        spare_for(Path("out.csv")).write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out.csv": "old"}


def test_a_carriage_return_is_quoted():
    write_csv(text := io.StringIO(newline=""), ["a"], [["b\rc"]])
    assert text.getvalue() == 'a\n"b\rc"\n'


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("leaks*=1e-05", 1e-5),
        ("rvp=1E+1", 10),
        ("temperature+=2C", 3.6),
        ("temperature=30 °C", 86),
        ("stage2=77%", 0.77),
    ],
)
def test_a_change_takes_any_number_and_a_unit(text, number):
    assert parse_change(text).value == pytest.approx(number)


def test_a_sweep_past_the_limit_says_so():
    with pytest.raises(evapdb.EvapdbError, match="has 20,001 points; the limit is 10,000"):
        parse_axis("temperature+=0:20:1e-3")


def test_ctrl_c_is_known_inside_another_error():
    wrapped = RuntimeError()
    wrapped.__context__ = KeyboardInterrupt()
    assert is_interrupt(wrapped)
    assert not is_interrupt(RuntimeError())


def test_a_cluster_that_loses_its_last_worker_stops_the_run(monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr("evapdb.runs.workers.WORKERLESS_SECONDS", 1)
    addresses = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, processes=False, **addresses) as cluster:

        def batches():
            cluster.sync(cluster.workers[0].close)
            yield None

        with (
            Workers(scheduler=cluster.scheduler_address) as workers,
            pytest.raises(evapdb.EvapdbError, match="has had no worker for 1 s"),
        ):
            workers.start(1)
            list(workers.map(print, batches()))


@pytest.mark.parametrize(
    ("message", "for_python"),
    [
        (
            "--source-type cannot be 'x --y'. Give --year 2030,2040.",
            "source_type= cannot be 'x --y'. Give year='2030,2040'.",
        ),
        (
            "Fill the run's gap with --repair use-defaults, or --no-idling.",
            "Fill the run's gap with repair='use-defaults', or idling=False.",
        ),
        (
            "Run again with --step month --by SCC, or --process 11.",
            "Run again with step='month' by='SCC', or process=11.",
        ),
        ("Leave it out with --skip pop.csv.", "Leave it out with skip='pop.csv'."),
        ("`evapdb run --resume` completes it. Import it: evapdb import-moves --download", None),
    ],
)
def test_python_callers_are_told_of_keywords(message, for_python):
    assert str(evapdb.EvapdbError(message)) == str(evapdb.EvapdbWarning(message)) == (for_python or message)


def test_each_caller_is_told_of_the_option_as_they_wrote_it(db):
    with pytest.raises(evapdb.EvapdbError, match=r"^workers= must be 1 or more"):
        evapdb.run(workers=0)
    assert "--source-type cannot be" in command("run", "--source-type", "sledge", ok=False)


def test_the_stages_of_a_run_are_logged(db, caplog):
    with caplog.at_level("INFO", "evapdb"):
        evapdb.run(source_type=21, steps=False)
    assert [message.split()[0] for message in caplog.messages] == ["Checking", "Computing", "Finishing"]
