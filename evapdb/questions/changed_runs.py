"""A run with a change, made in order to be compared with the run itself."""

from collections.abc import Sequence
from dataclasses import replace

from evapdb.request import Options
from evapdb.runs.engine import Resources, start_run
from evapdb.runs.records import inventory_run
from evapdb.runs.requests import build_request
from evapdb.sqltext import Connection, column, run_file


def run_unchanged(con: Connection, options: Options) -> int:
    """Run a selection without the changes that it comes with."""
    request, notes = build_request(con, None, options | {"set": [], "units": "g"})
    return start_run(con, replace(request, keep_steps=bool(request.keep_steps)), Resources(), notes)


def run_changed(con: Connection, run_id: int | None, changes: Sequence[str]) -> tuple[int, list[str]]:
    """Run a run's request again with some more changes. Also returns the new run's warnings."""
    request = inventory_run(con, run_id).as_request()
    changed = start_run(con, replace(request, changes=(*request.changes, *changes)), Resources())
    return changed, column(run_file(con, "questions/warnings", run=changed))
