"""Pools, clusters, kills and resuming."""

import os
import shutil
import signal
import subprocess
import sys

import duckdb
import pandas as pd
import psutil
import pytest
from helpers import CARS, COMMAND, add_counties, command, output, rows, same, value, write

import evapdb
from evapdb.files import scratch_root
from evapdb.storage import runs as records

STATE = CARS | {"scenario": "state", "month": "1-12", "by": "process"}
FLAGS = ["--scenario", "state", "--source-type", "21", "--day", "5", "--pollutant", "1", "--by", "process"]


@pytest.fixture(scope="module")
def state_template(template, tmp_path_factory):
    folder = tmp_path_factory.mktemp("state")
    shutil.copy(template, folder / "evap.duckdb")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        add_counties(6)
        evapdb.run(**STATE)
    return folder / "evap.duckdb"


@pytest.fixture
def alone(state_template, tmp_path, monkeypatch):
    """The rows of run 1: 72 county-months, computed in one process."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(state_template, "evap.duckdb")
    return output(1)


def once_under_way(action):
    acted = []

    def progress(done, total):
        if 0 < done < total and not acted:
            acted.append(done)
            action()

    return progress, acted


def test_a_run_whose_worker_is_killed_resumes_to_the_same_rows(alone, monkeypatch):
    import multiprocessing

    monkeypatch.setattr(records, "CHUNK", 5)  # so that inputs are read back from the file, too
    monkeypatch.setattr("evapdb.runs.run_inputs.MANY_PLACES", 1)
    progress, acted = once_under_way(lambda: multiprocessing.active_children()[0].kill())
    monkeypatch.setattr("evapdb.runs.engine.batch_size", lambda *_: 4)
    with pytest.raises(evapdb.EvapdbError, match=r"A worker process died.*\nRun 2 is unfinished"):
        evapdb.run(workers=2, progress=progress, **STATE)
    assert output(evapdb.run(workers=2, resume=True)) == same(alone)
    assert acted


def test_a_dask_cluster_gives_the_same_rows_when_a_worker_is_killed(alone, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr("evapdb.runs.run_inputs.MANY_PLACES", 1)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        progress, acted = once_under_way(lambda: psutil.Process(cluster.workers[0].pid).kill())
        assert output(evapdb.run(scheduler=cluster.scheduler_address, progress=progress, **STATE)) == same(alone)
    assert acted


def test_workers_check_and_sum_a_year_of_the_estimate_exactly_as_one_process_does(db, monkeypatch):
    monkeypatch.setattr("evapdb.runs.run_inputs.MANY_PLACES", 1)
    year = CARS | {"state": "DE", "year": "2020,2021", "step": "year", "set": "rvp-=1"}
    with pytest.raises(
        evapdb.EvapdbError, match=r"strict=True refuses the estimate.* \[counties 10001, 10003, 10005\]"
    ):
        evapdb.run(workers=2, strict=True, **year)
    alone, pooled = evapdb.run(**year), evapdb.run(workers=2, **year)
    assert (alone, len(output(alone))) == (1, 3 * 2 * 5)
    assert output(pooled) == output(alone)
    assert pooled.summary.replace("Run 2", "Run 1").replace("ID = 2", "ID = 1") == alone.summary
    assert value("SELECT count(DISTINCT inputFingerprint) FROM results.run") == 1
    assert not scratch_root().exists()


def raiser(error):
    def action():
        raise error

    return action


@pytest.mark.parametrize("error", [KeyboardInterrupt(), duckdb.IOException("No space left on device")])
def test_an_interrupted_run_is_kept_hidden_and_resumes(alone, error):
    progress, _ = once_under_way(raiser(error))
    with pytest.raises((KeyboardInterrupt, evapdb.EvapdbError), match="Run 2 is unfinished, with 24 of 72"):
        evapdb.run(progress=progress, **STATE)
    assert rows("SELECT DISTINCT MOVESRunID FROM movesOutput UNION SELECT MOVESRunID FROM movesRun") == [(1,)]
    assert value("SELECT count(*) FROM results.runUnit") == 24

    edit = "UPDATE inputs.sourceTypeYear SET sourceTypePopulation = sourceTypePopulation * {} WHERE layer = 'state'"
    write(edit.format(2))
    assert "have changed" in command("run", "--resume", ok=False)
    write(edit.format(0.5))
    command("run", "--resume", "--workers", 1)
    assert output(2) == same(alone)


#: Runs the command, and kills it outright once the function named first has returned so many times.
KILLER = """
import os, sys
from importlib import import_module
from evapdb.cli import main

module, name, calls = import_module(sys.argv.pop(1)), sys.argv.pop(1), [None] * int(sys.argv.pop(1))
function = getattr(module, name)

def dying(*args, **kwargs):
    function(*args, **kwargs)
    calls.pop()
    if not calls:
        os._exit(9)

setattr(module, name, dying)
main()
"""


@pytest.mark.parametrize(
    "moment",
    [
        "storage.row_sets insert 1",
        "runs.writer insert 9",
        "runs.engine write_results 1",
        "runs.engine finish_run 1",
    ],
)
def test_a_kill_at_any_point_leaves_no_partial_run_that_looks_finished(alone, moment):
    killed = subprocess.run(
        [
            sys.executable,
            "-c",
            KILLER,
            *f"evapdb.{moment}".split(),
            "run",
            *FLAGS,
            "--workers",
            "1",
            "--set",
            "benzene+=1",
        ],
        capture_output=True,
    )
    assert killed.returncode == 9, killed.stderr
    assert output(1) == alone
    if value("SELECT count(*) FROM results.run WHERE status = 'unfinished'"):
        assert output(2) == {}
        evapdb.run(resume=True)
    elif value("SELECT count(*) FROM movesRun") == 1:
        evapdb.run(**STATE)
    assert output(2) == same(alone)


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("sign", ["SIGINT", "SIGKILL"])
def test_a_signal_stops_the_workers_too(alone, sign):
    shown = ""
    with subprocess.Popen(
        [*COMMAND, "run", "--scenario", "state", "--day", "5", "--workers", "2"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while "county-months" not in (shown := shown + process.stderr.read(1)):
            assert process.poll() is None
        children = psutil.Process(process.pid).children()
        (os.killpg if sign == "SIGINT" else os.kill)(process.pid, getattr(signal, sign))
        said = process.stderr.read()  # which ends only when every worker has let go of it
    assert len(children) >= 2
    assert "Traceback" not in said
    assert ("--resume" in said) == (sign == "SIGINT")
    assert rows("SELECT status FROM results.run ORDER BY MOVESRunID") == [("finished",), ("unfinished",)]


@pytest.mark.long
def test_one_process_a_pool_and_a_cluster_give_the_same_answers_to_questions(db):
    from distributed import LocalCluster

    state = CARS | {"state": "DE", "year": 2022, "step": "year"}
    first, second = evapdb.run(**state), evapdb.run(**state, set=["rvp-=1", "vmt*=1.1"])

    def answers(**resources):
        progress = []
        leaks = evapdb.high_emitters(first, progress=lambda *counts: progress.append(counts), **resources).leaks
        assert progress == [(24, 36), (36, 36)]
        evapdb.export("study.xlsx", study=True, run=first, **resources)
        split = evapdb.compare(first, second, **resources).differences
        assert split["fuel"].any() and split["activity"].any()
        return [table.to_csv() for table in (leaks, split, pd.read_excel("study.xlsx", "SCC", engine="openpyxl"))]

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        assert answers() == answers(workers=2) == answers(scheduler=cluster.scheduler_address)
