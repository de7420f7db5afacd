"""Checks of the tables that spread VMT over roads and time. Each matters only where the one before leaves VMT."""

import numpy as np

from evapdb.arrays import Bools, find
from evapdb.checks.findings import Finding, error, spans, warning
from evapdb.checks.values import check_part
from evapdb.model.activity import pool_vmt
from evapdb.model.selection import HOUR_IDS, ROADS
from evapdb.model.tables import Tables
from evapdb.rows import Rows, shared
from evapdb.storage.catalog import Catalog, TableSpec

TRAVEL_TABLES = (
    "roadTypeDistribution",
    "monthVMTFraction",
    "dayVMTFraction",
    "hourVMTFraction",
    "avgSpeedDistribution",
)
Axes = dict[str, tuple[int, ...]]


@shared(64)
def _level(
    rows: Rows, spec: TableSpec, where: bytes, over: str, **axes: tuple[int, ...]
) -> tuple[list[Finding], Bools]:
    """Check one table in the groups that have VMT, and find which of their members have.

    ``where`` is a mask over the axes before the last, which is ``over``. With no members, a missing row is a zero.
    """
    *outer, last = axes
    has_vmt = np.frombuffer(where, dtype=bool).reshape([len(axes[name]) for name in outer])
    keyed = (
        rows.with_columns(dayID=rows["hourDayID"] % 10, hourID=rows["hourDayID"] // 10) if "hourDayID" in rows else rows
    )
    at = np.array([find(axes[name], keyed[name]) for name in outer])
    found = check_part(rows, spec, (at >= 0).all(axis=0) & has_vmt[tuple(at)], ", but there is VMT there")
    present = keyed.with_columns(one=1).grid("one", **axes) > 0
    for cell in np.argwhere(has_vmt & ~(present.all(axis=-1) if over == "all" else present.any(axis=-1)))[:50]:
        group = ", ".join(f"{name} {axes[name][index]}" for name, index in zip(outer, cell, strict=True))
        mine = (at == cell[:, None]).all(axis=0)
        lacks = f"lacks {last} {spans(np.array(axes[last])[~present[tuple(cell)]])}" if mine.any() else "has no rows"
        found.append(
            error(
                spec.name, f"The group with {group} {lacks}.", "Add them, with 0 where there is no travel.", last, mine
            )
        )
    return found, has_vmt[..., None] & (keyed.grid(str(spec.shares), **axes) > 0)


def check_travel(tables: Tables, catalog: Catalog) -> list[Finding]:
    selection, found = tables.selection, list[Finding]()
    types = selection.source_types
    if not len(tables[tables.vmt_table]):
        return found

    def level(table: str, has_vmt: Bools, over: str, axes: Axes) -> Bools:
        problems, below = _level(tables[table], catalog[table], has_vmt.tobytes(), over, **axes)
        found.extend(problems)
        return below

    daily = "dayID" in tables[tables.vmt_table]
    vmt = np.array([pool_vmt(tables, month)[0] > 0 for month in selection.months[: None if daily else 1]])
    vmt &= (tables["sourceTypeYear"].grid("sourceTypePopulation", sourceTypeID=types) > 0)[:, None]
    driven = np.asarray(vmt.any(axis=(0, 2)))
    roads = level("roadTypeDistribution", driven, "any", {"sourceTypeID": types, "roadTypeID": ROADS})
    if daily:
        days = roads[:, :, None] & vmt.max(axis=0)[:, None]
    else:
        months = level("monthVMTFraction", driven, "all", {"sourceTypeID": types, "monthID": tuple(range(1, 13))})
        months = months[:, np.array(selection.months) - 1, None] & roads[:, None]
        days = level(
            "dayVMTFraction",
            months,
            "all",
            {"sourceTypeID": types, "monthID": selection.months, "roadTypeID": ROADS, "dayID": (2, 5)},
        )
        days = days.max(axis=1)[..., find((2, 5), selection.days)]
    axes = {"sourceTypeID": types, "roadTypeID": ROADS, "dayID": selection.days, "hourID": HOUR_IDS}
    hours = level("hourVMTFraction", days, "all", axes)
    level("avgSpeedDistribution", hours, "any", axes | {"avgSpeedBinID": tuple(range(1, 17))})

    shares = tables["roadTypeDistribution"]
    if (parked := (shares["roadTypeID"] == 1) & (shares["roadTypeVMTFraction"] > 0)).any():
        message = "Road type 1 is off the network, so VMT there is not counted."
        found.append(
            warning("roadTypeDistribution", message, "Move it to road types 2 to 5.", "roadTypeVMTFraction", parked)
        )
    return found
