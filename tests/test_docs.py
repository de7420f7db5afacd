"""Every command, query and Python example in the README and the manual, each page on a new file."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from helpers import CASES, REFERENCE, ROOT, USER_FILES, command, held_open, save

import evapdb
from evapdb.cli import cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def stop(process):
    for each in (*psutil.Process(process.pid).children(recursive=True), process):
        each.kill()
    process.wait()


def run(words):
    done = subprocess.run(
        words, capture_output=True, text=True, encoding="utf-8", timeout=120, env=os.environ | {"PYTHONUTF8": "1"}
    )
    assert done.returncode == 0 and done.stdout.strip(), f"{words}\n{done.stdout}{done.stderr}"


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```" in page.read_text("utf-8")],
    ids=lambda page: page.name,
)
def test_examples_run(page, template, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    if page.name != "README.md":  # which makes the file itself
        shutil.copy(template, "evap.duckdb")
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        text = page.read_text("utf-8").replace("8786", str(spare.getsockname()[1]))
    text = text.replace("--state NY --year 2020", "--county 36061,36085 --year 2020 --month 7")  # which takes minutes
    text = text.replace("--season 5-9", "--season 5-9 --month 5-9 --source-type 21")
    text = text.replace("--draws 100", "--draws 16")
    with ExitStack() as servers:
        if page.name not in ("README.md", "running.md") and "```python" not in text:
            servers.enter_context(held_open("evap.duckdb"))
        for kind, name, body in re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```", text, re.M | re.S):
            if kind == "csv":
                save(name, body)
            elif kind == "sql":
                writes = body.startswith(("INSERT", "UPDATE"))
                found = evapdb.query(body, write=writes)
                assert writes or found.notna().any().all(), body
            elif kind == "python":
                run([sys.executable, "-c", body])
            else:
                assert kind == "sh"
                if "import-moves" in body:
                    request.getfixturevalue("shared")
                    shutil.copy(REFERENCE / "movesdb-toxics.zip", "movesdb20241112.zip")
                    shutil.copy(CASES / "washtenaw-cars" / "run.mrs", "county.mrs")
                    body = body.replace("--download", "movesdb20241112.zip")
                if "ny-statewide-2022" in body:
                    request.getfixturevalue("shared")
                    shutil.copytree(USER_FILES / "ny-statewide-2022", "ny-statewide-2022")
                for program, *args in map(shlex.split, re.split(r"\n| && ", body.strip())):
                    if program == "dask":
                        servers.callback(
                            stop, subprocess.Popen([sys.executable, "-m", "dask", *args], stderr=subprocess.DEVNULL)
                        )
                    elif program == "evapdb":
                        assert command(*args).strip(), args
                    else:  # these two are how the tests themselves came to be running
                        assert program in ("pip", "pytest")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.is_file(), path
        if anchor:
            assert anchor in [
                each.lower().replace("'", "").replace(" ", "-")
                for each in re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            ]


def test_the_python_page_lists_the_api():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in evapdb.__all__ if not re.search(rf"`(evapdb\.)?{name}`", text)] == []


def test_the_help_lists_every_command_once_under_a_task():
    listed = re.findall(r"^  ([a-z][\w-]+)  ", command("--help").partition("\nCompute:\n")[2], re.M)
    assert sorted(listed) == sorted(cli.commands)
