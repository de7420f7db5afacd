"""One selection under each method, and under each departure alone."""

from collections.abc import Sequence
from dataclasses import replace

from evapdb.calculators.method import CHOICES, DEPARTURES
from evapdb.errors import EvapdbError
from evapdb.ids import PROCESS_NAMES
from evapdb.inputs.checks.findings import Finding
from evapdb.request import Request
from evapdb.runs.engine import execute_plan
from evapdb.runs.plan import plan_run
from evapdb.sqltext import Connection, column, run_file
from evapdb.storage.runs import Run, all_or_no_runs, main_pollutant, read_run


def _variants(con: Connection, request: Request, base: Run) -> list[tuple[str, Request]]:
    """The other methods, and each other choice of each departure, with their labels."""
    methods = column(con.execute("SELECT layer FROM layer WHERE kind = 'method' ORDER BY layer DESC"))
    chosen = dict(run_file(con, "runs/saved_settings", run=base.id).fetchall())
    changes = [
        f"{name}={other}" for name in (*DEPARTURES, "liquidLeaks") for other in CHOICES[name] if other != chosen[name]
    ]
    return [
        *((method, replace(request, method=method)) for method in methods if method != base.method),
        *((change, replace(request, changes=(*request.changes, change))) for change in changes),
    ]


def run_methods(con: Connection, request: Request, notes: Sequence[Finding]) -> Connection:
    """Store the runs, or none of them. The result has each one's tons a day, and its change from the first."""
    request = replace(request, name="", keep_steps=bool(request.keep_steps))
    if request.scale == "rates":
        raise EvapdbError("Methods are compared on an inventory. Give --inventory.")
    with all_or_no_runs(con):
        base = read_run(con, execute_plan(con, plan_run(con, request, notes)))
        labels = {base.id: base.method}
        for label, variant in _variants(con, request, base):
            labels[execute_plan(con, plan_run(con, variant, notes, may_have_no_effect=variant.changes))] = label
    return run_file(
        con,
        "runs/methods",
        pollutant=main_pollutant([base]),
        runs=list(labels),
        variants=list(labels.values()),
        processes=list(map(int, PROCESS_NAMES)),
        names=list(PROCESS_NAMES.values()),
    )
