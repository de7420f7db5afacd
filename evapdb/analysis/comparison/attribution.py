"""Splitting the difference between two runs among their inputs.

Each part is a Shapley value: the mean effect of swapping that group of inputs, over every order of swapping. So the
parts add up, depend on no order, and change sign when the sides are swapped. A table's group is its declared subject.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from math import factorial
from typing import NamedTuple

import numpy as np
import pandas as pd

from evapdb.analysis.comparison.sides import PAIRED, Side, Terms, shared_pairs
from evapdb.analysis.replay import date_number, emissions_of
from evapdb.calculators.model.graph import FINAL_STEPS, tables_read
from evapdb.calculators.selection import RunDate, Selection
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.inputs.layers import vehicle_day
from evapdb.inputs.saved import SavedInputs
from evapdb.rows import Rows
from evapdb.runs.batches import TYPICAL_MONTHS
from evapdb.runs.plan import BREAKDOWNS
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.runs import Run

GROUPS = ("weather", "fuel", "fleet", "activity", "controls", "method")
#: Columns that say which year, month or place a row is for, and not what is in it.
_LABELS = ("yearID", "fuelYearID", "monthID", "monthGroupID", "fuelRegionID", "regionID")


@dataclass(frozen=True)
class _Unit:
    """One side's county-month."""

    year: int
    month: int
    county: int
    inputs: dict[str, Rows]
    selection: Selection  #: the one that the sides share, with this side's idling and dates
    reads: set[str]  #: the tables that it needs under this side's method
    dates: list[RunDate] | None  #: those of the month that are compared, if it is a run of dates


def _of_month(inputs: dict[str, Rows], month: int) -> dict[str, Rows]:
    narrowed = {
        name: rows.where(**{key: month for key in ("monthID", "monthGroupID") if key in rows})
        for name, rows in inputs.items()
    }
    sold = narrowed["fuelSupply"]["fuelFormulationID"]
    return narrowed | {"fuelFormulation": inputs["fuelFormulation"].where(fuelFormulationID=sold)}


def _shared_selection(run: Run, terms: Terms) -> Selection:
    common = terms.common
    vehicles, outputs = shared_pairs(run, common)
    return replace(
        run.selection,
        days=tuple(sorted(common["dayID"])),
        hours=tuple(sorted(common["hourID"])),
        vehicles=vehicles,
        model_years=tuple(sorted(common["modelYearID"])),
        roads=tuple(sorted(common["roadTypeID"])),
        outputs=outputs,
        step=terms.step,
        breakdown=tuple(name for name in BREAKDOWNS if name in terms.by),
        mass_units="g",
        keep_steps=False,
    )


class _Pair(NamedTuple):
    """A county-month of each side."""

    a: _Unit
    b: _Unit
    changed: list[str]  #: the groups that differ
    groups: dict[str, str]  #: the group of each table

    @property
    def work(self) -> int:
        return int(2 ** len(self.changed))


def _mixed(
    terms: Terms, catalog: Catalog, a: _Unit, b: _Unit, swapped: set[str], groups: dict[str, str]
) -> "pd.Series[float]":
    """The totals with these groups of B's in A.

    The year goes with the fleet, the calendar with activity, and any real dates with the weather.
    """

    def side_of(group: str) -> _Unit:
        return b if group in swapped else a

    year, month = side_of("fleet").year, side_of("activity").month
    labels, inputs = {"yearID": year, "monthID": month, "monthGroupID": month}, {}
    for name, group in groups.items():
        rows = side_of(group).inputs.get(name)
        if rows is not None:
            stale = {key: value for key, value in labels.items() if key in rows and (rows[key] != value).any()}
            inputs[name] = rows.with_columns(**stale) if stale else rows
    dates = side_of("weather").dates
    selection = replace(
        side_of("method").selection,
        months=(month,),
        dates=tuple(RunDate(year, month, day.date) for day in dates or ()),
    )
    mixed = CountyInputs(a.county, year, inputs, selection, catalog, only_months=() if dates == [] else None)
    found = emissions_of([mixed], by_date="date" in terms.by)
    return terms.weighed(found, found["emissionQuant"])


def _shapley_terms(
    terms: Terms, catalog: Catalog, pairs: list[_Pair]
) -> tuple[int, list[tuple[str, "pd.Series[float]"]]]:
    """Return the county-months computed, and what each adds to a group's part. This is what a worker runs."""
    parts = []
    for a, b, changed, groups in pairs:
        for choice in product((False, True), repeat=len(changed)) if changed else ():
            swapped = {group for group, is_in in zip(changed, choice, strict=True) if is_in}
            totals = _mixed(terms, catalog, a, b, swapped, groups)
            for group in changed:
                before = len(swapped - {group})
                weight = factorial(before) * factorial(len(changed) - before - 1) / factorial(len(changed))
                parts.append((group, totals * (weight if group in swapped else -weight)))
    return sum(pair.work for pair in pairs), parts


class Survey(NamedTuple):
    tables: pd.DataFrame  #: the group and name of each table that differs
    groups: set[str]  #: those that differ, in their tables or their dates
    work: int  #: the county-months that a split would compute


class Attribution:
    def __init__(self, con: Connection, sides: tuple[Side, Side], runs: tuple[Run, Run], terms: Terms) -> None:
        self.sides, self.runs, self.terms, self.catalog = sides, runs, terms, read_catalog(con)
        self.saved = [SavedInputs(con, run) for run in runs]
        self.years_differ = "yearID" not in terms.common
        self.defaults_differ = runs[0].default_database != runs[1].default_database
        self.selection = _shared_selection(runs[0], terms)

    def _units(self, side: int, year: int, county: int, months: list[int]) -> Iterator[_Unit]:
        inputs = self.saved[side].of(year, [county])[0].tables
        own, compared = self.runs[side].selection, self.terms.common.get("date")
        selection = replace(self.selection, idling=own.idling, dates=own.dates)
        reads = tables_read(FINAL_STEPS, selection, inputs["methodSetting"].lookup("setting", "choice"))
        for month in months:
            dates = [day for day in own.dates if (day.year, day.month) == (year, month)]
            dates = [day for day in dates if compared is None or date_number(day.date) in compared]
            yield _Unit(year, month, county, _of_month(inputs, month), selection, reads, dates if own.dates else None)

    def _units_of(self, side: int) -> Iterator[_Unit]:
        years, months, counties = (
            sorted(self.terms.common.get(name, self.sides[side].covers[name])) for name in PAIRED
        )
        for year, county in product(years, counties):
            yield from self._units(side, year, county, months)

    def pairs(self) -> Iterator[tuple[_Unit, _Unit]]:
        return zip(self._units_of(0), self._units_of(1), strict=True)

    def _group(self, name: str, a: _Unit, b: _Unit) -> str:
        if (name in a.inputs) != (name in b.inputs) and self.catalog.table_of(name).subject != "weather":
            return "method"  # which is why only one side has it, if the selection that they share reads it at all
        if self.years_differ and "modelYearID" in (a.inputs | b.inputs)[name]:
            return "fleet"  # it holds only the model years on the road in its own year
        subject = self.catalog.table_of(name).subject
        if subject != "rates":
            return subject
        cold_soaks = {unit.inputs["methodSetting"].where(setting="coldSoak").digest for unit in (a, b)}
        methods_differ = self.defaults_differ or len(cold_soaks) > 1 or self.runs[0].method != self.runs[1].method
        return "method" if methods_differ else "fleet"

    def _used(self, name: str, inputs: dict[str, Rows]) -> str:
        """A digest of the rows that the shared selection reads, without the labels of their year and place."""
        selection, rows = self.selection, inputs[name]
        keep = np.ones(len(rows), dtype=bool)
        if name == "sampleVehicleTrip":
            days = inputs["sampleVehicleDay"].where(sourceTypeID=selection.source_types)
            keep = np.isin(vehicle_day(rows), vehicle_day(days))
        if "dayID" in rows:
            keep &= np.isin(rows["dayID"], selection.days)
        elif "hourDayID" in rows:
            keep &= np.isin(rows["hourDayID"] % 10, selection.days)
        if "processID" in rows:
            keep &= np.isin(rows["processID"], selection.processes)
        elif "polProcessID" in rows and name != "pollutantProcessModelYear":
            keep &= np.isin(rows["polProcessID"] % 100, selection.processes)
        # If the runs select the same source types, they kept the same pools, and all of those matter.
        if "sourceTypeID" in rows and self.runs[0].source_types != self.runs[1].source_types:
            keep &= np.isin(rows["sourceTypeID"], selection.source_types)
        return rows.take(keep).without(*_LABELS).digest

    def _differs(self, name: str, a: _Unit, b: _Unit) -> bool:
        if name not in a.inputs or name not in b.inputs:
            return name in a.reads ^ b.reads
        is_same = a.inputs[name].digest == b.inputs[name].digest
        return not is_same and self._used(name, a.inputs) != self._used(name, b.inputs)

    def differing(self, a: _Unit, b: _Unit) -> dict[str, str]:
        """The tables that differ, each with its group."""
        return {name: self._group(name, a, b) for name in a.inputs | b.inputs if self._differs(name, a, b)}

    def _groups(self, a: _Unit, b: _Unit, differing: dict[str, str]) -> list[str]:
        changed = set(differing.values())
        if self.years_differ:
            changed.add("fleet")
        if a.month != b.month:
            changed.add("activity")
        if [day.date for day in a.dates or ()] != [day.date for day in b.dates or ()]:
            changed.add("weather")
        return [group for group in GROUPS if group in changed]

    def survey(self) -> Survey:
        """Find what differs between the sides."""
        tables, groups, work = dict[str, str](), set[str](), 0
        for a, b in self.pairs():
            tables |= (differing := self.differing(a, b))
            groups.update(changed := self._groups(a, b, differing))
            work += 2 ** len(changed)
        rows = [(group, name) for group in GROUPS for name in sorted(self.catalog) if tables.get(name) == group]
        return Survey(pd.DataFrame(rows, columns=["group", "table"]), groups, work)

    def parts(self, workers: Workers, work: int) -> pd.DataFrame:
        """Grams by the comparison's columns, with a column for each group. ``work`` is what the survey counted."""

        def tasks() -> Iterator[list[_Pair]]:
            batch: list[_Pair] = []
            for a, b in self.pairs():
                groups = {name: self._group(name, a, b) for name in a.inputs | b.inputs}
                batch.append(_Pair(a, b, self._groups(a, b, self.differing(a, b)), groups))
                if sum(pair.work for pair in batch) >= TYPICAL_MONTHS:
                    yield batch
                    batch = []
            yield batch

        workers.start(work)
        pieces: dict[str, list[pd.Series[float]]] = defaultdict(list)
        done = 0
        for computed, parts in workers.map(partial(_shapley_terms, self.terms, self.catalog), tasks()):
            workers.progress(done := done + computed, work)
            for group, series in parts:
                pieces[group].append(series)
        sums = {group: pd.concat(series).groupby(level=self.terms.by).sum() for group, series in pieces.items()}
        return pd.DataFrame(sums).reindex(columns=list(GROUPS))
