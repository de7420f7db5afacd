"""Evaporative emissions of road vehicles, as EPA's MOVES computes them, from one DuckDB file.

The names in ``__all__`` are the public API; see docs/python.md. Every module below this one is internal.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evapdb.errors import EvapdbError, EvapdbWarning
from evapdb.version import __version__ as __version__

if TYPE_CHECKING:
    from evapdb.api.exposures import exposure
    from evapdb.api.facilities import facility, facility_template
    from evapdb.api.inputs import compact, export, import_moves, init, load
    from evapdb.api.methods import derive, methods
    from evapdb.api.queries import query, stream
    from evapdb.api.questions import compare, explain, report, sweep, vehicle
    from evapdb.api.runs import check, delete_runs, list_runs, lookup, run
    from evapdb.api.scenarios import copy_scenario, delete_scenario, diff_scenarios, list_scenarios, set_scenario
    from evapdb.api.smoke import export_ff10, export_smoke

__all__ = [
    "EvapdbError",
    "EvapdbWarning",
    "check",
    "compact",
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

# Installed, schema, sql, migrations and seed_data are inside this package. In a checkout they lie beside it.
if (_checkout := Path(__file__).parent.parent).joinpath("seed_data", "layers.csv").is_file():
    __path__.append(str(_checkout))


#: The modules of ``evapdb.api``, those that import least first.
_API = ("queries", "scenarios", "inputs", "smoke", "exposures", "runs", "methods", "facilities", "questions")


def __getattr__(name: str) -> Any:
    """Import the API on first use, and no more of it than that needs, so that commands and workers start quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'evapdb' has no attribute {name!r}")
    modules = (import_module(f"evapdb.api.{module}") for module in _API)
    return next(getattr(module, name) for module in modules if hasattr(module, name))
