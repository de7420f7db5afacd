"""The Python API. The command line is a thin layer over it. Functions import what they need, when they need it."""

from evapdb.api.exposures import exposure
from evapdb.api.facilities import facility, facility_template
from evapdb.api.inputs import export, import_moves, init, load
from evapdb.api.methods import derive, methods
from evapdb.api.queries import query, stream
from evapdb.api.questions import compare, explain, report, sweep, vehicle
from evapdb.api.runs import check, delete_runs, list_runs, lookup, run
from evapdb.api.scenarios import copy_scenario, delete_scenario, diff_scenarios, list_scenarios, set_scenario
from evapdb.api.smoke import export_ff10, export_smoke

__all__ = [
    "check",
    "compare",
    "copy_scenario",
    "delete_runs",
    "delete_scenario",
    "derive",
    "diff_scenarios",
    "explain",
    "export",
    "export_ff10",
    "export_smoke",
    "exposure",
    "facility",
    "facility_template",
    "import_moves",
    "init",
    "list_runs",
    "list_scenarios",
    "load",
    "lookup",
    "methods",
    "query",
    "report",
    "run",
    "set_scenario",
    "stream",
    "sweep",
    "vehicle",
]
