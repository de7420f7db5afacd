"""Which input rows are in force. This is the only code that resolves layers.

A layer's *rank* is its place in the run's list of layers. Later layers win, one group of rows at a time.
Within a layer, a county's own rows win over rows for all counties.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations

import numpy as np

from evapdb.arrays import Bools, Ints, find, is_among
from evapdb.errors import EvapdbError
from evapdb.rows import NO_LAYER, Rows
from evapdb.sqltext import Connection, column, literal, literals, names, scalar
from evapdb.storage.catalog import Catalog, TableSpec

BUILT_IN, IMPORTED, EXAMPLE = "built-in", "imported", "example"
#: The scenario that weather is loaded into if none is named, and that a run of dates then reads.
WEATHER = "weather"
EXAMPLE_COUNTY, EXAMPLE_YEAR, EXAMPLE_MONTH = 4013, 2011, 7


@dataclass(frozen=True)
class Layer:
    name: str
    kind: str
    is_national: bool = True


DEFAULT_LAYERS = (Layer(BUILT_IN, BUILT_IN), Layer(IMPORTED, IMPORTED))


def imported_tables(con: Connection) -> set[str]:
    """The tables that the imported database holds."""
    return set(column(con.execute("SELECT tableName FROM tableSource WHERE layer = ?", [IMPORTED])))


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

    Beside the table's columns it gives the marks of ``Rows``, ``isNational``, and ``place``: the county that the row
    is in force for. Place 0 serves the counties that have no rows of their own. ``where`` must keep or drop whole
    groups. A table that is not ``contested`` has one layer, and names its places in one way.
    """

    def by_layer(values: Mapping[str, object]) -> str:
        return "CASE layer " + " ".join(f"WHEN {literal(name)} THEN {value}" for name, value in values.items()) + " END"

    offers = f"""
        SELECT
            layer, {names(spec.names)}, rowid AS rowID, {spec.place} AS place, place > 0 AS namesCounty,
            {by_layer({layer.name: rank for rank, layer in ranks.items()})} AS layerRank,
            {by_layer({layer.name: layer.is_national for layer in ranks.values()})} AS isNational
        FROM inputs.{spec.name}
        WHERE layer IN {literals(layer.name for layer in ranks.values())} AND {where}"""
    if not contested:
        return offers
    group = "".join(f', "{name}"' for name in spec.group_within_county)
    if spec.county_column:  # a county can be named in two columns, and the row that is marked for it wins
        marks = f"(forCountyID > 0)::INT * 2 + ({spec.county_column} > 0)::INT"
        offers += f" QUALIFY {marks} = max({marks}) OVER (PARTITION BY layer, {spec.place}{group})"
    return f"""
        WITH offer AS ({offers}),
        bid AS (SELECT DISTINCT place, layerRank{group} FROM offer),
        contest AS (
            SELECT place AS county, * FROM bid
            UNION ALL
            SELECT * FROM (SELECT DISTINCT place AS county FROM bid WHERE place > 0), (FROM bid WHERE place = 0)
        ),
        winner AS (
            SELECT county{group}, max(layerRank) AS layerRank, arg_max(place, (contest.layerRank, place)) AS place
            FROM contest
            GROUP BY county{group}
        )
        SELECT offer.* REPLACE (winner.county AS place) FROM offer JOIN winner USING (place, layerRank{group})"""


def in_force_sql(con: Connection, spec: TableSpec, ranks: Mapping[int, Layer], where: str = "true") -> str:
    """``resolve_sql``, after a look at whether the table is contested. Most are not, and their query is far quicker."""
    rows = f"inputs.{spec.name} WHERE layer IN {literals(layer.name for layer in ranks.values())}"
    contested = scalar(con, f"SELECT min(layer) <> max(layer) OR bool_or({spec.place} <> 0) FROM {rows}")
    return resolve_sql(spec, ranks, where, contested=bool(contested))


def latest_holders(con: Connection, tables: Collection[str], layers: Sequence[Layer]) -> dict[str, int]:
    """For each of the tables that these layers have rows of: the place among them of the last that does."""
    if not tables or not layers:
        return {}
    rows = " UNION ALL ".join(f"SELECT '{name}' AS name, layer FROM inputs.{name}" for name in tables)
    chosen = literals(layer.name for layer in layers)
    held = set(con.execute(f"SELECT DISTINCT name, layer FROM ({rows}) WHERE layer IN {chosen}").fetchall())
    return {name: rank for name in tables for rank, layer in enumerate(layers) if (name, layer.name) in held}


def tables_in_force(con: Connection, catalog: Catalog, layers: Sequence[Layer]) -> list[str]:
    """The tables that these layers hold, less the forms of VMT that a later one replaces."""
    latest = latest_holders(con, catalog, layers)
    forms = catalog.having("VMT")
    latest_vmt = max(latest.get(name, NO_LAYER) for name in forms)
    return [name for name, rank in sorted(latest.items()) if name not in forms or rank == latest_vmt]


@lru_cache(maxsize=512)  # by identity: most counties share most of their tables
def _ranks_in(rows: Rows) -> list[int]:
    return [rank for rank in np.unique(rows.marks["layerRank"]).tolist() if rank != NO_LAYER]


def layers_of(rows: Rows, layers: Sequence[Layer]) -> list[str]:
    """The names of the layers that some resolved rows came from."""
    return [layers[rank].name for rank in _ranks_in(rows)]


def is_from(rows: Rows, layers: Sequence[Layer], kind: str) -> Bools:
    """Which resolved rows came from a layer of this kind."""
    return is_among(rows.marks["layerRank"], [rank for rank, layer in enumerate(layers) if layer.kind == kind])


def as_if_from(rows: Rows, kind: str) -> Rows:
    """Rows that a run has made, marked as those of one of the default layers."""
    rank = [layer.kind for layer in DEFAULT_LAYERS].index(kind)
    return Rows(rows.columns, rows.marks | {"layerRank": np.full(len(rows), rank)})


def is_later_than(rows: Rows, others: Rows) -> Bools:
    """Which rows came from a later layer than any of the others."""
    return rows.marks["layerRank"] > others.marks["layerRank"].max(initial=NO_LAYER)


def _is_outranked(rows: Rows, rivals: Rows) -> Bools:
    """Which rows lose to one of the rivals: to a later layer, or to the county's own rows in the same layer."""
    rank, rival_rank = rows.marks["layerRank"], rivals.marks["layerRank"]
    latest = rival_rank.max(initial=NO_LAYER)
    latest_names_county = rivals.marks["namesCounty"][rival_rank == latest].any()
    return (rank < latest) | ((rank == latest) & latest_names_county & ~rows.marks["namesCounty"])


def settle_across_tables(tables: dict[str, Rows], catalog: Catalog) -> None:
    """Apply the two rules of layering that span tables, to one county's tables for one year.

    VMT in any form replaces earlier VMT in the other forms. A layer that gives a source type both its sample
    vehicle-days and some trips drops the trips of earlier layers.
    """
    forms = {name: tables[name] for name in catalog.having("VMT") if len(tables[name])}
    for name, rival in permutations(forms, 2):
        tables[name] = tables[name].take(~_is_outranked(tables[name], forms[rival]))
    if "sampleVehicleTrip" in tables:
        tables["sampleVehicleTrip"] = _own_trips(tables["sampleVehicleDay"], tables["sampleVehicleTrip"])


def vehicle_day(rows: Rows) -> Ints:
    """One number for each pair of vehicle and day type, by which sample days and their trips are matched."""
    return rows["vehID"] * 10 + rows["dayID"]


@lru_cache(maxsize=1)  # most counties share these two objects
def _own_trips(days: Rows, trips: Rows) -> Rows:
    day = find(vehicle_day(days), vehicle_day(trips))
    trips, day = trips.take(day >= 0), day[day >= 0]
    is_earlier = trips.marks["layerRank"] < days.marks["layerRank"][day]
    source_type = days["sourceTypeID"][day]
    return trips.take(~(is_earlier & np.isin(source_type, source_type[~is_earlier])))
