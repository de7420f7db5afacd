"""The tables of a year that do not grow: fuels and Stage II carry over, and I/M programs roll forward."""

from collections.abc import Iterator

import numpy as np

from evapdb.arrays import is_among, runs_of
from evapdb.inputs.changes.programs import roll_programs
from evapdb.rows import Rows, stack
from evapdb.storage.projections import NOT_CARRIED
from evapdb.tools.projection.base import AGE_TABLE, Base


def _with_inferred_regions(base: Base, listed: Rows) -> Rows:
    """A later layer's fuel for a county can put it in another region. In one layer, that must be spelled out."""
    supply, regions = base.of("fuelSupply", base.own, base.year), listed["regionID"].copy()
    for index, row in enumerate(listed.records()):
        later = supply.take(supply["layerRank"] > row["layerRank"])
        own = later.where(place=row["place"]) if row["place"] else later.take(slice(0))
        theirs = np.unique((own if len(own) else later.where(place=0))["fuelRegionID"]).tolist()
        if theirs == [0] or (len(own) and len(theirs) == 1):
            regions[index] = theirs[0]
    return listed.with_columns(regionID=regions)


def _in_year(base: Base, table: str, year: int) -> Rows:
    """The places that have their own rows for that year keep them."""
    rows, given = base.of(table, base.own, base.year), base.of(table, base.own, year)["place"]
    rows = rows.take(~(is_among(rows["place"], given) | (0 in given)))
    if table == "regionCounty":
        return _with_inferred_regions(base, rows)
    if table == "imCoverage" and len(rows):
        by_place = (rows.take(own) for _, own in runs_of(rows["place"]))
        return Rows(stack(roll_programs(programs, base.year, year).columns for programs in by_place))
    return rows


def carried_tables(base: Base, year: int) -> Iterator[tuple[str, Rows]]:
    """Those of the base's own tables that name a year. The defaults have their own rows for other years."""
    for spec in base.catalog.values() if base.own else ():
        is_carried = not spec.scaled and spec.name not in (AGE_TABLE, NOT_CARRIED, "year")
        if spec.is_read_by_runs and is_carried and spec.year_column and len(rows := _in_year(base, spec.name, year)):
            yield spec.name, rows
