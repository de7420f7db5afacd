"""Checks of the tables that spread VMT over roads and time. Each matters only where the one before leaves VMT."""

import numpy as np

from evapdb.arrays import Bools, along, find
from evapdb.cache import cached
from evapdb.calculators.activity import given_vmt
from evapdb.calculators.model.county import CountyModel
from evapdb.ids import DAY_TYPES, DRIVEN_ROADS, HOUR_IDS, MONTHS, Road
from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.inputs.checks.scale import vmt_by_month
from evapdb.inputs.checks.values import SHARE_ROUNDING, check_part
from evapdb.rows import Rows
from evapdb.storage.catalog import Catalog, TableSpec
from evapdb.text import spans

Axes = dict[str, tuple[int, ...]]
_SPEED_BINS = tuple(range(1, 17))


@cached
def _level(
    rows: Rows, spec: TableSpec, where: bytes, needs_every_row: bool, **axes: tuple[int, ...]
) -> tuple[list[Finding], Bools]:
    """Check one table in the groups that have VMT, and find which of their members have.

    The last axis is the members, and ``where`` is a mask over those before it. Unless the table ``needs_every_row``,
    a missing one is a zero.
    """
    *outer, last = axes
    has_vmt = np.frombuffer(where, dtype=bool).reshape([len(axes[name]) for name in outer])
    keyed = rows
    if "hourDayID" in rows:
        keyed = rows.with_columns(dayID=rows["hourDayID"] % 10, hourID=rows["hourDayID"] // 10)
    group_of_row = np.array([find(axes[name], keyed[name]) for name in outer])
    needed = (group_of_row >= 0).all(axis=0) & has_vmt[tuple(group_of_row)]
    findings = check_part(rows, spec, needed, ", but there is VMT there")

    present = keyed.count(**axes) > 0
    is_whole = present.all(axis=-1) if needs_every_row else present.any(axis=-1)
    for group in np.argwhere(has_vmt & ~is_whole)[:50]:
        which = ", ".join(f"{name} {axes[name][index]}" for name, index in zip(outer, group, strict=True))
        mine = (group == group_of_row.T).all(axis=1)
        lacks = f"lacks {last} {spans(np.array(axes[last])[~present[tuple(group)]])}" if mine.any() else "has no rows"
        remedy = "Add them, with 0 where there is no travel."
        findings.append(error(spec.name, f"The group with {which} {lacks}.", remedy, last, mine))
    return findings, np.expand_dims(has_vmt, -1) & (keyed.grid(str(spec.shares), **axes) > 0)


def check_travel(model: CountyModel, catalog: Catalog) -> list[Finding]:
    selection, findings = model.selection, list[Finding]()
    if not len(model[given_vmt].rows):
        return findings

    def level(table: str, has_vmt: Bools, axes: Axes, *, needs_every_row: bool) -> Bools:
        axes = {"sourceTypeID": selection.source_types} | axes
        problems, below = _level(model[table], catalog[table], has_vmt.tobytes(), needs_every_row, **axes)
        findings.extend(problems)
        return below

    has_vehicles = model["sourceTypeYear"].grid("sourceTypePopulation", sourceTypeID=selection.source_types) > 0
    by_day = np.any([vmt.miles > 0 for vmt in vmt_by_month(model).values()], axis=0) & along(has_vehicles, "s->sd")
    driven = by_day.any(axis=1)
    roads = level("roadTypeDistribution", driven, {"roadTypeID": DRIVEN_ROADS}, needs_every_row=False)
    if model[given_vmt].is_daily:
        days = along(roads, "sr->srd") & along(by_day, "sd->srd")
    else:  # in these lines, m is the month
        months = level("monthVMTFraction", driven, {"monthID": MONTHS}, needs_every_row=True)
        months = along(months.take(find(MONTHS, selection.months), axis=1), "sm->smr") & along(roads, "sr->smr")
        axes: Axes = {"monthID": selection.months, "roadTypeID": DRIVEN_ROADS, "dayID": DAY_TYPES}
        days = np.einsum("smrd->srd", level("dayVMTFraction", months, axes, needs_every_row=True))
        days = days.take(find(DAY_TYPES, selection.days), axis=-1)
    axes = {"roadTypeID": DRIVEN_ROADS, "dayID": selection.days, "hourID": HOUR_IDS}
    hours = level("hourVMTFraction", days, axes, needs_every_row=True)
    level("avgSpeedDistribution", hours, axes | {"avgSpeedBinID": _SPEED_BINS}, needs_every_row=False)

    shares = model["roadTypeDistribution"]
    if (parked := (shares["roadTypeID"] == Road.OFF_NETWORK) & (shares["roadTypeVMTFraction"] > SHARE_ROUNDING)).any():
        message, remedy = (
            "Road type 1 is off the network, so VMT there is not counted.",
            "Move it to road types 2 to 5.",
        )
        findings.append(warning("roadTypeDistribution", message, remedy, "roadTypeVMTFraction", parked))
    return findings
