"""Every table of an evapdb file, declared once: keys, ranges, units and meaning."""

from . import (
    activity,
    changes,
    coefficients,
    estimate,
    facilities,
    fleet,
    fuels,
    leaks,
    lookups,
    places,
    ratios,
    results,
    runs,
    steps,
    studies,
    toxics,
    uncertainty,
)
from .declare import metadata

__all__ = [
    "activity",
    "changes",
    "coefficients",
    "estimate",
    "facilities",
    "fleet",
    "fuels",
    "leaks",
    "lookups",
    "metadata",
    "places",
    "ratios",
    "results",
    "runs",
    "steps",
    "studies",
    "toxics",
    "uncertainty",
]
