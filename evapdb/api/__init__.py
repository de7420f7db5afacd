"""The Python API. The command line is a thin layer over it. Functions import what they need, when they need it."""

from evapdb.api.analysis import compare, explain, report, sweep, vehicle
from evapdb.api.inputs import export, import_moves, init, load
from evapdb.api.inventory import exposure, facility
from evapdb.api.methods import derive, methods
from evapdb.api.runs import check, delete_runs, list_runs, query, run
from evapdb.api.smoke import export_ff10, export_smoke, lookup

__all__ = [
    "check",
    "compare",
    "delete_runs",
    "derive",
    "explain",
    "export",
    "export_ff10",
    "export_smoke",
    "exposure",
    "facility",
    "import_moves",
    "init",
    "list_runs",
    "load",
    "lookup",
    "methods",
    "query",
    "report",
    "run",
    "sweep",
    "vehicle",
]
