"""Which input rows are in force. This is the only code that resolves layers.

A layer's *rank* is its place in the run's list of layers. Later layers win, one group of rows at a time.
Within a layer, a county's own rows win over rows for all counties. A row's *place* is its county, or 0 for all.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evapdb.arrays import Bools, Ints, find, group_ids, is_among
from evapdb.cache import cached_with_marks
from evapdb.rows import NO_LAYER, Rows
from evapdb.sqltext import Connection, as_sql, literals, names, register, sql_template
from evapdb.storage.catalog import Catalog, TableSpec
from evapdb.storage.layers import DEFAULT_LAYERS, Layer
from evapdb.storage.saved_inputs import select_list


def winning_rows(place: Ints, group: Ints, priority: Ints) -> tuple[Ints, Ints]:
    """Pick the rows of highest priority for each place and group.

    Rows for all counties compete in place 0, and in every county that has some rows of its own. Returns the position
    of each winner, and the place where it wins.
    """
    of_county, for_all, places = np.flatnonzero(place > 0), np.flatnonzero(place <= 0), np.unique(place.clip(0))
    row = np.concatenate([of_county, np.tile(for_all, len(places))])
    winning_place = np.concatenate([place[of_county], np.repeat(places, len(for_all))])
    first_rows, contest = group_ids(winning_place, group[row])
    highest = np.zeros(len(first_rows), dtype=np.int64)
    np.maximum.at(highest, contest, priority[row])
    wins = priority[row] == highest[contest]
    return row[wins], winning_place[wins]


def _sortable(values: NDArray[Any]) -> NDArray[Any]:
    return np.unique(values, return_inverse=True)[1] if values.dtype == object else values


def resolve(
    con: Connection, spec: TableSpec, ranks: Mapping[int, Layer], columns: Collection[str], where: str = "true"
) -> Rows:
    """Read the rows of a table that are in force, in order of place and key.

    Beside ``columns``, the result has ``place``, ``isNational`` and the marks of ``Rows``. The condition ``where`` must
    keep or drop whole groups.
    """
    layer_names = [layer.name for layer in ranks.values()]
    keys = [name for name in spec.keys if name != spec.county_column]
    needed = dict.fromkeys([*columns, *keys, *spec.group_within_county, *filter(None, [spec.county_column])])
    query = sql_template(
        "runs/layer_rows",
        columns=select_list(spec, needed),
        place=spec.place,
        layer_list=as_sql(layer_names),
        table=spec.name,
        layers=literals(layer_names),
        where=where,
    )
    rows = Rows(con.execute(query).fetchnumpy())
    rank = np.array(list(ranks), dtype=np.int64)[rows["layerIndex"]]
    is_national = np.array([layer.is_national for layer in ranks.values()], dtype=np.int64)[rows["layerIndex"]]
    # A county can be named in two columns, and within a layer the row that is marked for it in forCountyID wins.
    priority = 4 * rank + 2 * (rows["forCountyID"] > 0)
    if spec.county_column:
        priority += rows[spec.county_column] > 0
    _, group = group_ids(np.zeros_like(rank), *(_sortable(rows[name]) for name in spec.group_within_county))
    row, place = winning_rows(rows["place"], group, priority)
    order = np.lexsort([rows["rowID"][row], *(_sortable(rows[name])[row] for name in reversed(keys)), place])
    row, place = row[order], place[order]
    marks = {"rowID": rows["rowID"][row], "layerRank": rank[row], "namesCounty": rows["place"][row] > 0}
    return Rows({name: rows[name][row] for name in columns} | {"place": place, "isNational": is_national[row]}, marks)


def in_force_sql(con: Connection, spec: TableSpec, ranks: Mapping[int, Layer], where: str = "true") -> str:
    """Return a query of the rows that ``resolve`` finds, in the stored table's own types."""
    rows = resolve(con, spec, ranks, (), where)
    register(con, winners := f"in_force_{rows.digest_with_marks[1]}_{rows.digest}", rows.columns | rows.marks)
    return sql_template("runs/rows_in_force", columns=names(spec.names), table=spec.name, winners=winners)


@cached_with_marks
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
    return rows.with_marks(rows.marks | {"layerRank": np.full(len(rows), rank)})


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


@cached_with_marks
def _own_trips(days: Rows, trips: Rows) -> Rows:
    day = find(vehicle_day(days), vehicle_day(trips))
    trips, day = trips.take(day >= 0), day[day >= 0]
    is_earlier = trips.marks["layerRank"] < days.marks["layerRank"][day]
    source_type = days["sourceTypeID"][day]
    return trips.take(~(is_earlier & np.isin(source_type, source_type[~is_earlier])))
