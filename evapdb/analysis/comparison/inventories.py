"""An FF10 inventory as a side of a comparison. Its SCCs may group processes, and only some groups hold no exhaust."""

from dataclasses import replace

import pandas as pd

from evapdb.analysis.comparison.moves_results import weeks_and_months
from evapdb.analysis.comparison.sides import EVERY, Side
from evapdb.analysis.replay import KEYS
from evapdb.errors import EvapdbError
from evapdb.ids import (
    EVAP_PROCESSES,
    FUEL_TYPES,
    MONTHS,
    REFUELING_PROCESSES,
    ROAD_TYPES,
    SOURCE_TYPES,
    Pollutant,
    Process,
    pollutant_name,
)
from evapdb.readers.ff10_inventory import Inventory
from evapdb.text import in_a_row, rounded
from evapdb.units import GRAMS_PER

#: By column: the place of its two digits in an SCC.
SCC_PLACES = {"fuelTypeID": 10**6, "sourceTypeID": 10**4, "roadTypeID": 100, "processID": 1}
_ON_ROAD = 2_200_000_000
_REFUELING, _EVAPORATION = 62, 72
#: By the last two digits of an SCC. 72 has exhaust too, unless the pollutant's code names a mode.
_GROUPS = {_REFUELING: REFUELING_PROCESSES, _EVAPORATION: EVAP_PROCESSES}
_MODES = {"EVP": _EVAPORATION, "EPM": _EVAPORATION, "RFL": _REFUELING}
#: The groups in which EPA's inventories add evaporation to exhaust.
_WITH_EXHAUST = (0, _EVAPORATION, 80, 81)
_WHOLE = {"fuelTypeID": FUEL_TYPES, "sourceTypeID": SOURCE_TYPES, "roadTypeID": ROAD_TYPES, **EVERY}


def scc_of(rows: pd.DataFrame) -> "pd.Series[int]":
    """It has 00 for each part that the rows lack."""
    return sum((rows[name].astype(int) * place for name, place in SCC_PLACES.items() if name in rows), _ON_ROAD)


def _comparable(label: str, rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The rows that hold evaporation or refueling, and nothing else."""
    is_plain = rows["processID"].isin([*Process, _REFUELING]) & rows["mode"].isin(["", *_MODES])
    mixed, messages = rows[rows["processID"].isin(_WITH_EXHAUST) & (rows["mode"] == "")], ""
    if len(mixed):
        lead = Pollutant.VOC if Pollutant.VOC in set(mixed["pollutantID"]) else mixed["pollutantID"].min()
        endings = in_a_row([f"{process:02}" for process in sorted(set(mixed["processID"]))])
        tons = rounded(mixed["annual"][mixed["pollutantID"] == lead].sum())
        messages = (
            f"In {label}, the SCCs that end in {endings} "
            f"also hold exhaust, so their {tons} tons of {pollutant_name(lead)} are not compared."
        )
        notes.append(messages)
    rows = rows.assign(processID=rows["processID"].where(is_plain, rows["mode"].map(_MODES))).dropna(subset="processID")
    if rows.empty:
        raise EvapdbError(
            f"{label} has no SCC of evaporation or refueling alone, so nothing can be compared. {messages}"
        )
    return rows


def inventory_side(label: str, inventory: Inventory, notes: list[str]) -> Side:
    rows = inventory.rows.assign(**{name: inventory.rows["scc"] // place % 100 for name, place in SCC_PLACES.items()})
    is_ours = any("from evapdb" in described for described in inventory.descriptions)
    if is_ours:
        notes += [f"{label} says: {described}" for described in inventory.descriptions[1:]]
    else:
        rows = _comparable(label, rows, notes)
    monthly = rows[list(MONTHS)]
    if is_monthly := bool(
        ((monthly.sum(axis=1) - rows["annual"]).abs() <= 1e-3 * rows["annual"]).all() and monthly.notna().any(axis=None)
    ):
        keys = [name for name in KEYS if name in rows]
        rows = rows.melt(keys, list(MONTHS), "monthID", "tons").dropna(subset="tons")
    grams = rows["tons" if is_monthly else "annual"] * GRAMS_PER["ton"]
    rows = rows.reindex(columns=list(KEYS)).astype(float)
    side = Side(
        label,
        rows.mask(rows == 0).assign(grams=grams),
        "month" if is_monthly else "year",
        {},
        weeks_and_months(),
        is_ff10=True,
    )
    listed = ["yearID", "countyID", "pollutantID", "processID", *(["monthID"] if is_ours else [])]
    side.covers = {name: set(map(int, rows[name].unique())) for name in listed if side.keeps(name)}
    summed = [name for name in _WHOLE if name == "monthID" or not (is_ours or side.keeps(name))]
    side.covers = {name: set(_WHOLE[name]) for name in (*summed, "dayID", "hourID")} | side.covers
    return side


def matched_to(side: Side, other: Side) -> Side:
    """Its processes in the groups that either side has. An inventory covers only the vehicles that it lists."""
    for name in ("fuelTypeID", "sourceTypeID"):
        if side.is_ff10 and side.keeps(name) and other.keeps(name):
            side = replace(side, covers=side.covers | {name: set(map(int, side.rows[name].unique()))})
    for group, members in _GROUPS.items():
        own = side.covers.get("processID", set())
        if group not in own | other.covers.get("processID", set()) or own.isdisjoint(members):
            continue
        if group not in own and not own >= set(members):
            raise EvapdbError(
                f"{other.label} has processes {in_a_row([int(member) for member in members])} as one, and {side.label} "
                "has only some of them. Run again with them all."
            )
        rows = side.rows.assign(processID=side.rows["processID"].replace(list(members), group))
        side = replace(side, rows=rows, covers=side.covers | {"processID": own - set(members) | {group}})
    return side
