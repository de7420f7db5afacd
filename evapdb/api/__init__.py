"""The Python API. The command line is a thin layer over it. Functions import what they need, when they need it."""

from evapdb.api.inputs import export, import_moves, init, load
from evapdb.api.runs import check, run, sql

__all__ = ["check", "export", "import_moves", "init", "load", "run", "sql"]
