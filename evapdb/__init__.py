"""Evaporative emissions of road vehicles, as EPA's MOVES computes them, from one DuckDB file.

The names in ``__all__`` are the public API; see docs/python.md. Every module below this one is internal.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evapdb.errors import EvapdbError, EvapdbWarning
from evapdb.version import __version__ as __version__

if TYPE_CHECKING:
    from evapdb.api.areas import delete_area, list_areas, set_area
    from evapdb.api.bands import high_emitters, uncertainty
    from evapdb.api.connection import Database, connect
    from evapdb.api.exports import export
    from evapdb.api.exposures import exposure
    from evapdb.api.facilities import facility, facility_template
    from evapdb.api.inputs import compact, import_moves, init, load, restore_defaults
    from evapdb.api.methods import derive, methods
    from evapdb.api.queries import query, stream
    from evapdb.api.questions import compare, explain, report, sweep
    from evapdb.api.results import RunID, result
    from evapdb.api.runs import check, delete_runs, list_runs, lookup, run, run_pending
    from evapdb.api.scenarios import (
        copy_scenario,
        delete_scenario,
        diff_scenarios,
        list_scenarios,
        project_scenario,
        set_scenario,
    )
    from evapdb.api.smoke import export_ff10, export_smoke
    from evapdb.api.vehicles import vehicle, vehicle_by_hour

__all__ = [
    "Database",
    "EvapdbError",
    "EvapdbWarning",
    "RunID",
    "check",
    "compact",
    "compare",
    "connect",
    "copy_scenario",
    "delete_area",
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
    "high_emitters",
    "import_moves",
    "init",
    "list_areas",
    "list_runs",
    "list_scenarios",
    "load",
    "lookup",
    "methods",
    "project_scenario",
    "query",
    "report",
    "restore_defaults",
    "result",
    "run",
    "run_pending",
    "set_area",
    "set_scenario",
    "stream",
    "sweep",
    "uncertainty",
    "vehicle",
    "vehicle_by_hour",
]

# Installed, schema, sql, migrations and seed_data are inside this package. In a checkout they lie beside it.
# An editable install is a tree of links in the checkout's build folder. It serves type checkers, but lacks new files.
_above = Path(__file__).parent.parent
_checkout = _above.parent.parent if _above.name.startswith("__editable__") else _above
if _checkout.joinpath("seed_data", "layers.csv").is_file():
    __path__[:] = [str(_checkout / "evapdb"), str(_checkout)]


#: The modules of ``evapdb.api``, those that import least first.
_API = (
    "queries scenarios areas inputs exports smoke exposures vehicles runs results methods facilities questions "
    "bands connection"
)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # or a type checker would take any misspelt name for one of ours

    def __getattr__(name: str) -> Any:
        """Import the API on first use, and no more of it than that needs, so that commands start quickly."""
        if name not in __all__:
            raise AttributeError(f"module 'evapdb' has no attribute {name!r}")
        modules = (import_module(f"evapdb.api.{module}") for module in _API.split())
        return next(getattr(module, name) for module in modules if hasattr(module, name))
