"""Every table of an evapdb file, declared once: keys, ranges, units and meaning."""

from . import activity, coefficients, fleet, fuels, lookups, places, results, runs, steps
from .declare import metadata

__all__ = [
    "activity",
    "coefficients",
    "fleet",
    "fuels",
    "lookups",
    "metadata",
    "places",
    "results",
    "runs",
    "steps",
]
