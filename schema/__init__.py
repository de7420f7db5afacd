"""Every table of an evapdb file, declared once: keys, ranges, units and meaning."""

from . import activity, coefficients, estimate, facilities, fleet, fuels, lookups, places, results, runs, steps, toxics
from .declare import metadata

__all__ = [
    "activity",
    "coefficients",
    "estimate",
    "facilities",
    "fleet",
    "fuels",
    "lookups",
    "metadata",
    "places",
    "results",
    "runs",
    "steps",
    "toxics",
]
