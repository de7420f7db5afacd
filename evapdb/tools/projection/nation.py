"""The nation's fleet in two years, which gives a projection its survival, sales and growth."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Floats, along, ratio
from evapdb.errors import EvapdbError
from evapdb.ids import AGES, SOURCE_TYPES
from evapdb.rows import Rows
from evapdb.storage.layers import BUILT_IN, DEFAULT_LAYERS, IMPORTED
from evapdb.tools.projection.base import AGE_TABLE, POPULATION, Base, in_force


@dataclass(frozen=True)
class Nation:
    vehicles: Floats  #: by source type and age
    oldest: int  #: the age that stands for all older ones too
    miles: Floats  #: by source type
    classes: Floats  #: by source type: its HPMSVtypeID


def _nation(base: Base, year: int, source: str) -> Nation | None:
    layers, imported = (DEFAULT_LAYERS, base.imported) if source == IMPORTED else (DEFAULT_LAYERS[:1], set())

    def read(table: str) -> Rows:
        spec = base.catalog[table]
        where = f"yearID = {year:d}" if spec.year_column else "true"
        return in_force(base.con, spec, layers, where, imported).where(place=0)

    population, ages, vmt = read(POPULATION), read(AGE_TABLE), read("HPMSVtypeYear")
    vehicles = along(population.grid("sourceTypePopulation", sourceTypeID=SOURCE_TYPES), "s->sa")
    vehicles = vehicles * ages.grid("ageFraction", sourceTypeID=SOURCE_TYPES, ageID=AGES)
    if not (len(vmt) and vehicles.any(axis=1).all()):
        return None
    classes = read("sourceUseType").grid("HPMSVtypeID", sourceTypeID=SOURCE_TYPES)
    mileage = read("sourceTypeAge").grid("relativeMAR", sourceTypeID=SOURCE_TYPES, ageID=AGES)
    weight = np.einsum("sa,sa->s", vehicles, mileage)
    of_class = ratio(weight, np.equal.outer(classes, classes) @ weight)
    miles = vmt.at("HPMSBaseYearVMT", 0, HPMSVtypeID=classes.astype(int)) * of_class
    return Nation(vehicles, int(ages["ageID"].max()), miles, classes)


def nation_in(base: Base, year: int) -> tuple[Nation, Nation, str]:
    """The nation in the base year and another, and the defaults that it is from: the imported, if they have both."""
    for source in (IMPORTED, BUILT_IN) if base.imported else (BUILT_IN,):
        before, after = _nation(base, base.year, source), _nation(base, year, source)
        if before and after:
            return before, after, source
    raise EvapdbError(f"The defaults lack the nation's fleet in {base.year} or {year}. Keep to 1999 to 2060.")
