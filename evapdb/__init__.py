"""Evaporative emissions of road vehicles, as EPA's MOVES computes them, from one DuckDB file.

The names in ``__all__`` are the public API; see docs/python.md. Every module below this one is internal.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from evapdb.errors import EvapdbError
from evapdb.version import __version__ as __version__

if TYPE_CHECKING:
    from evapdb.api import *  # noqa: F403

__all__ = [  # noqa: F405
    "EvapdbError",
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

# Installed, schema, sql, migrations and seed_data are inside this package. In a checkout they lie beside it.
if (_checkout := Path(__file__).parent.parent).joinpath("seed_data", "layers.csv").is_file():
    __path__.append(str(_checkout))  # noqa: F405


def __getattr__(name: str) -> Any:
    """Import the API on first use, so that ``evapdb --help`` and worker processes start quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'evapdb' has no attribute {name!r}")
    from evapdb import api

    return getattr(api, name)
