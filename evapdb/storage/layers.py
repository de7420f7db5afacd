"""Which input rows are in force. This is the only code that resolves layers.

Later layers win, one group of rows at a time. Within a layer, a county's own rows win over rows for all counties.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from evapdb.arrays import find
from evapdb.errors import EvapdbError
from evapdb.rows import Rows
from evapdb.sqltext import Connection, literal, names
from evapdb.storage.catalog import VMT_TABLES, TableSpec

BUILT_IN, IMPORTED, EXAMPLE, DEFAULT_METHOD = "built-in", "imported", "example", "moves5"
EXAMPLE_COUNTY, EXAMPLE_MONTH = 4013, 7


@dataclass(frozen=True)
class Layer:
    name: str
    kind: str
    is_national: bool = True


DEFAULT_LAYERS = (Layer(BUILT_IN, BUILT_IN), Layer(IMPORTED, IMPORTED))


def imported_tables(con: Connection) -> set[str]:
    """The tables that the imported database holds."""
    return {name for (name,) in con.execute(f"SELECT tableName FROM tableSource WHERE layer = '{IMPORTED}'").fetchall()}


def lineage(con: Connection, chosen: Sequence[str], kind: str, *, national: bool = False) -> list[Layer]:
    """These scenarios or methods in order, each after those it is laid over."""
    known = {row[0]: row[1:] for row in con.execute("SELECT layer, kind, parent, scale FROM layer").fetchall()}
    layers: dict[str, Layer] = {}
    for name in chosen:
        line: list[str] = []
        at: str | None = name
        while at is not None:
            if at not in known or known[at][0] != kind:
                others = ", ".join(sorted(other for other, facts in known.items() if facts[0] == kind))
                making = "load tables into it" if kind == "scenario" else "see docs/methods.md"
                raise EvapdbError(f"There is no {kind} named {at!r}. This file has: {others}. To make one, {making}.")
            if at in line:
                raise EvapdbError(f"The {kind} {at!r} is laid over itself. Clear its parent in the table layer.")
            line.append(at)
            at = known[at][1]
        layers.pop(name, None)  # one that is named takes the place where it is named
        for at in reversed(line):
            scale = known[at][2]
            if scale not in (None, "national", "county"):
                raise EvapdbError(f"The scale of {at!r} in the table layer is {scale!r}. Use national, county or NULL.")
            layers.setdefault(at, Layer(at, kind, scale == "national" or (scale is None and national)))
    return list(layers.values())


def ranks_for(spec: TableSpec, layers: Sequence[Layer], imported: Collection[str]) -> dict[int, Layer]:
    """The layers that count for a table, by rank. An import replaces the tables it holds, whole."""
    hidden = spec.name in imported and spec.origin != "MOVES, filled in"
    return {rank: layer for rank, layer in enumerate(layers) if not (hidden and layer.name == BUILT_IN)}


def resolve_sql(spec: TableSpec, ranks: Mapping[int, Layer], where: str = "true", *, contested: bool = True) -> str:
    """A query for the rows in force.

    Beside the table's columns it gives ``rowID``, ``precedence``, ``isNational``, and ``place``: the county that the
    row is in force for. Place 0 serves the counties that have no rows of their own. ``where`` must keep or drop
    whole groups. A table that is not ``contested`` has one layer, and not both kinds of place.
    """

    def by_layer(values: Mapping[str, object]) -> str:
        return "CASE layer " + " ".join(f"WHEN {literal(name)} THEN {value}" for name, value in values.items()) + " END"

    rank = by_layer({layer.name: 2 * rank for rank, layer in ranks.items()})
    offers = f"""
        SELECT layer, {names(spec.names)}, rowid AS rowID, {spec.place} AS place, {rank} + (place > 0)::INT AS
            precedence,
            {by_layer({layer.name: layer.is_national for layer in ranks.values()})} AS isNational
        FROM inputs.{spec.name}
        WHERE layer IN ({", ".join(literal(layer.name) for layer in ranks.values())}) AND {where}"""
    if not contested:
        return offers
    group = [name for name in spec.group if name not in ("countyID", "zoneID")]
    columns = "".join(f', "{name}"' for name in group)
    return f"""
        WITH offer AS ({offers}),
        bid AS (SELECT DISTINCT place AS bidder, precedence{columns} FROM offer),
        winner AS (
            SELECT county, max(precedence) AS precedence, arg_max(bidder, precedence) AS place{columns}
            FROM (
                SELECT bidder AS county, * FROM bid
                UNION ALL
                SELECT * FROM (SELECT DISTINCT bidder FROM bid WHERE bidder > 0), (FROM bid WHERE bidder = 0)
            )
            GROUP BY county{columns}
        )
        SELECT offer.* REPLACE (winner.county AS place) FROM offer JOIN winner USING (place, precedence{columns})"""


def settle_across_tables(tables: dict[str, Rows]) -> None:
    """Apply the two rules of layering that span tables, to one county's tables for one year.

    VMT in any form replaces earlier VMT in the other forms. A sample vehicle-day drops the trips of earlier layers.
    """
    latest = {name: int(tables[name].marks["precedence"].max(initial=-1)) for name in VMT_TABLES}
    for name in VMT_TABLES:
        rival = max(rank for other, rank in latest.items() if other != name)
        tables[name] = tables[name].take(tables[name].marks["precedence"] >= rival)
    if "sampleVehicleTrip" in tables:
        tables["sampleVehicleTrip"] = _own_trips(tables["sampleVehicleDay"], tables["sampleVehicleTrip"])


@lru_cache(maxsize=1)  # most counties share these two objects
def _own_trips(days: Rows, trips: Rows) -> Rows:
    at = find(days["vehID"] * 10 + days["dayID"], trips["vehID"] * 10 + trips["dayID"])
    rank = np.append(days.marks["precedence"] // 2, np.iinfo(np.int32).max)[at]
    return trips.take(trips.marks["precedence"] // 2 >= rank)
