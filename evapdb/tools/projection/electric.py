"""A path of electric sales, as rows of ``avft`` for the model years after the base year."""

from collections.abc import Sequence

import numpy as np

from evapdb.errors import EvapdbError
from evapdb.rows import Rows
from evapdb.tools.projection.base import Base
from evapdb.tools.projection.rates import SalesPath

LIGHT_DUTY = (21, 31, 32)
_ELECTRICITY, _BATTERY = 9, (9, 30)
_ENGINE = ("fuelTypeID", "engTechID")
Mix = dict[tuple[int, int], float]  #: shares of one model year's sales, by fuel type and engine technology


class _Mixes:
    """The base's sales: those of its avft, and otherwise of sampleVehiclePopulation."""

    def __init__(self, base: Base) -> None:
        tables = {"avft": "fuelEngFraction", "sampleVehiclePopulation": "stmyFraction"}
        self._mixes: list[dict[tuple[int, int, int], Mix]] = []
        for table, column in tables.items():
            mixes: dict[tuple[int, int, int], Mix] = {}
            for row in base.of(table, base.every).records():
                mix = mixes.setdefault((row["place"], row["sourceTypeID"], row["modelYearID"]), {})
                engine = row["fuelTypeID"], row["engTechID"]
                mix[engine] = mix.get(engine, 0) + row[column]
            self._mixes.append(mixes)
        self.places = sorted({0, *(place for mixes in self._mixes for place, _, _ in mixes)})

    def of(self, place: int, source_type: int, model_year: int) -> Mix:
        for mixes in self._mixes:
            for county in (place, 0):
                if (county, source_type, model_year) in mixes:
                    return mixes[county, source_type, model_year]
        raise EvapdbError(
            f"The defaults have no sales of source type {source_type} in model year {model_year}, so --electric "
            "cannot change them. Limit it with 'where source_type='."
        )


def _electric_share(mix: Mix) -> float:
    return sum(share for (fuel, _), share in mix.items() if fuel == _ELECTRICITY)


def _with_share(mix: Mix, wanted: float) -> Mix | None:
    """The other fuels keep their proportions, and so do the kinds of electric vehicle. None if there are no others."""
    electric = _electric_share(mix)
    others = sum(mix.values()) - electric
    if wanted < 1 and not others > 0:
        return None
    changed = {
        engine: share * (wanted / electric if engine[0] == _ELECTRICITY else (1 - wanted) / others) if share else 0.0
        for engine, share in mix.items()
    }
    return changed if electric else changed | {_BATTERY: wanted}


def electric_sales(base: Base, paths: Sequence[SalesPath], last_year: int) -> Rows:
    """The share runs straight from the base year's through each point, and then holds. Later paths win."""
    mixes, rows = _Mixes(base), []
    path_of = {source_type: path for path in paths for source_type in path.limits.source_type or LIGHT_DUTY}
    for place in mixes.places:
        for source_type, path in path_of.items():
            first = mixes.of(place, source_type, base.year)
            points = {base.year: _electric_share(first)} | path.shares
            for model_year in range(base.year + 1, last_year + 1):
                wanted = float(np.interp(model_year, list(points), list(points.values())))
                mix = _with_share(mixes.of(place, source_type, model_year), wanted) or _with_share(first, wanted)
                if mix is None:
                    raise EvapdbError(f"In {path.text!r}: source type {source_type} is all electric. Leave it out.")
                rows += [(place, source_type, model_year, *engine, share) for engine, share in mix.items()]
    columns = ("place", "sourceTypeID", "modelYearID", *_ENGINE, "fuelEngFraction")
    return Rows({name: [row[index] for row in rows] for index, name in enumerate(columns)})
