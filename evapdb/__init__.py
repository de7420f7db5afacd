"""Evaporative emissions of road vehicles, as EPA's MOVES computes them, from one DuckDB file.

``__init__.pyi`` lists the public API; see docs/python.md. Every module below this one is internal.
"""

from pathlib import Path

import lazy_loader

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if not name.startswith("_")]

# Installed, schema, sql, migrations and seed_data are inside this package. In a checkout they lie beside it.
# An editable install is a tree of links in the checkout's build folder. It serves type checkers, but lacks new files.
_above = Path(__file__).parent.parent
_checkout = _above.parent.parent if _above.name.startswith("__editable__") else _above
if _checkout.joinpath("seed_data", "layers.csv").is_file():
    __path__[:] = [str(_checkout / "evapdb"), str(_checkout)]
