"""Splitting the difference between two runs among their inputs.

Each part is a Shapley value: the mean effect of swapping that group of inputs, over every order of swapping. So the
parts add up, depend on no order, and change sign when the sides are swapped.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import factorial

import numpy as np
import pandas as pd

from evapdb.analysis.replay import Replay, emissions
from evapdb.analysis.sides import PAIRED, Side, Terms
from evapdb.model.selection import VEHICLE_COLUMNS
from evapdb.rows import Rows
from evapdb.running.fetch import GROSS_LEAKERS, IDLING
from evapdb.running.request import Request, selection_of
from evapdb.sqltext import Connection
from evapdb.storage.catalog import VMT_TABLES

GROUPS = ("weather", "fuel", "fleet", "activity", "controls", "method")
_MEMBERS = {
    "weather": "zoneMonthHour county",
    "fuel": "fuelSupply fuelFormulation regionCounty fuelUsageFraction fuelType fuelSubtype ethanolSubtype studyFuel "
    "controlScenario",
    "fleet": "year sourceTypeAgeDistribution sampleVehiclePopulation avft fuelEconomy leakPrevalence liquidLeakRate "
    "builtInLeakPrevalence builtInLiquidLeakRate",
    "activity": f"{' '.join(VMT_TABLES)} sourceTypeYear sourceTypeAge sourceUseType zone zoneRoadType dayOfAnyWeek "
    "monthOfAnyYear roadTypeDistribution monthVMTFraction dayVMTFraction hourVMTFraction "
    "avgSpeedDistribution avgSpeedBin "
    "sampleVehicleDay sampleVehicleTrip sampleVehicleSoakingDayBasis energyConsumption",
    "controls": "imCoverage countyYear refuelingControlTechnology sourceTypeTechAdjustment orvrPhaseIn",
}
_GROUP_OF = {table: group for group, tables in _MEMBERS.items() for table in tables.split()}
#: These say what a vehicle emits. They are the fleet's, unless the methods or the defaults differ.
_RATES = ("cumTVVCoeffs", "emissionRateByAge")
#: Having these at all is a choice of method.
_OPTIONAL = (*IDLING.split(), *GROSS_LEAKERS.split())
_LABELS = ("yearID", "fuelYearID", "monthID", "monthGroupID", "fuelRegionID", "regionID")


@dataclass(frozen=True)
class _Unit:
    """One side's county-month."""

    year: int
    month: int
    county: int
    inputs: dict[str, Rows]


def _of_month(inputs: dict[str, Rows], month: int) -> dict[str, Rows]:
    narrowed = {
        name: rows.where(**{key: month for key in ("monthID", "monthGroupID") if key in rows})
        if "monthID" in rows or "monthGroupID" in rows
        else rows
        for name, rows in inputs.items()
    }
    sold = narrowed["fuelSupply"]["fuelFormulationID"]
    return narrowed | {"fuelFormulation": inputs["fuelFormulation"].where(fuelFormulationID=sold)}


class Attribution:
    def __init__(self, con: Connection, sides: tuple[Side, Side], runs: tuple[Request, Request], terms: Terms) -> None:
        self.sides, self.runs, self.terms = sides, runs, terms
        self.replays = [Replay(con, run) for run in runs]
        self.years_differ = "yearID" not in terms.common
        self.defaults_differ = runs[0]["defaultDatabaseUsed"] != runs[1]["defaultDatabaseUsed"]
        common, own = terms.common, selection_of(runs[0])
        self.selection = replace(
            own,
            days=tuple(sorted(common["dayID"])),
            hours=tuple(sorted(common["hourID"])),
            vehicles=tuple(
                (t, f) for t, f in own.vehicles if t in common["sourceTypeID"] and f in common["fuelTypeID"]
            ),
            model_years=tuple(sorted(common["modelYearID"])),
            roads=tuple(sorted(common["roadTypeID"])),
            outputs=tuple((p, q) for p, q in own.outputs if p in common["processID"] and q in common["pollutantID"]),
            step=terms.step,
            breakdown=tuple(name for name in ("processID", *VEHICLE_COLUMNS, "roadTypeID") if name in terms.by),
            mass_units="g",
        )

    def pairs(self) -> Iterator[tuple[_Unit, _Unit]]:
        years, months, counties = (
            [(each, each) for each in sorted(self.terms.common[name])]
            if name in self.terms.common
            else [(min(self.sides[0].covers[name]), min(self.sides[1].covers[name]))]
            for name in PAIRED
        )
        for year, county in product(years, counties):
            kept = [self.replays[at].of(year[at], [county[at]])[county[at]] for at in (0, 1)]
            for month in months:
                a, b = (_Unit(year[at], month[at], county[at], _of_month(kept[at], month[at])) for at in (0, 1))
                yield a, b

    def _group(self, name: str, a: _Unit, b: _Unit) -> str:
        if name in _OPTIONAL:
            return "method"
        if self.years_differ and "modelYearID" in (a.inputs | b.inputs)[name]:
            return "fleet"  # it holds only the model years on the road in its own year
        settings = {unit.inputs["methodSetting"].where(setting="coldSoak").digest for unit in (a, b)}
        if name in _RATES and not (
            self.defaults_differ or len(settings) > 1 or self.runs[0]["method"] != self.runs[1]["method"]
        ):
            return "fleet"
        return _GROUP_OF.get(name, "method")

    def _used(self, name: str, inputs: dict[str, Rows]) -> str:
        """A digest of the rows that the shared selection reads, without the labels of their year and place."""
        selection, rows = self.selection, inputs[name]
        keep = np.ones(len(rows), dtype=bool)
        if name == "sampleVehicleTrip":
            days = inputs["sampleVehicleDay"].where(sourceTypeID=selection.source_types)
            keep = np.isin(rows["vehID"] * 10 + rows["dayID"], days["vehID"] * 10 + days["dayID"])
        wanted = {"dayID": selection.days, "processID": selection.processes, "sourceTypeID": selection.source_types}
        derived = {"dayID": ("hourDayID", 10), "processID": ("polProcessID", 100)}
        pools = self.runs[0]["sourceTypeIDs"] == self.runs[1]["sourceTypeIDs"]  # then both kept the same ones
        for key, values in wanted.items():
            if key in rows and not (key == "sourceTypeID" and pools):
                keep &= np.isin(rows[key], values)
            elif (
                key in derived
                and derived[key][0] in rows
                and name not in ("pollutantProcessModelYear", "sampleVehicleTrip")
            ):
                keep &= np.isin(rows[derived[key][0]] % derived[key][1], values)
        return Rows({key: values[keep] for key, values in rows.columns.items() if key not in _LABELS}).digest

    def differing(self, a: _Unit, b: _Unit) -> dict[str, str]:
        """The tables that differ, each with its group."""
        found = {}
        for name in sorted(a.inputs.keys() | b.inputs.keys()):
            if name in a.inputs and name in b.inputs:
                first, second = a.inputs[name], b.inputs[name]
                if first.digest == second.digest or self._used(name, a.inputs) == self._used(name, b.inputs):
                    continue
            elif name not in _OPTIONAL:
                continue
            found[name] = self._group(name, a, b)
        return found

    def _groups(self, a: _Unit, b: _Unit) -> list[str]:
        changed = {*self.differing(a, b).values(), *["fleet"] * self.years_differ, *["activity"] * (a.month != b.month)}
        return [group for group in GROUPS if group in changed]

    def survey(self) -> tuple[pd.DataFrame, int]:
        """The inputs that differ, and how many county-months a split would compute."""
        tables, work = dict[str, str](), 0
        for a, b in self.pairs():
            tables |= self.differing(a, b)
            work += 2 ** len(self._groups(a, b))
        rows = sorted((GROUPS.index(group), group, name) for name, group in tables.items() if "builtIn" not in name)
        return pd.DataFrame([row[1:] for row in rows], columns=["group", "table"]), work

    def _mixed(self, a: _Unit, b: _Unit, swapped: set[str], groups: dict[str, str]) -> "pd.Series[float]":
        """The totals with these groups of B's in A. The year goes with the fleet, and the calendar with activity."""
        year, month = (b if "fleet" in swapped else a).year, (b if "activity" in swapped else a).month
        labels, inputs = {"yearID": year, "monthID": month, "monthGroupID": month}, {}
        for name, group in groups.items():
            rows = (b if group in swapped else a).inputs.get(name)
            if rows is not None:
                stale = {key: value for key, value in labels.items() if key in rows and (rows[key] != value).any()}
                inputs[name] = rows.with_columns(**stale) if stale else rows
        rows = emissions(replace(self.selection, months=(month,)), a.county, year, inputs)
        return rows.groupby(self.terms.by)["emissionQuant"].sum()

    def parts(self) -> pd.DataFrame:
        """Grams by the comparison's columns, with a column for each group."""
        pieces: dict[str, list[pd.Series[float]]] = defaultdict(list)
        for a, b in self.pairs():
            changed, groups = self._groups(a, b), {name: self._group(name, a, b) for name in a.inputs | b.inputs}
            for choice in product((False, True), repeat=len(changed)) if changed else ():
                swapped = {group for group, is_in in zip(changed, choice, strict=True) if is_in}
                totals = self._mixed(a, b, swapped, groups)
                for group in changed:
                    before = len(swapped - {group})
                    weight = factorial(before) * factorial(len(changed) - before - 1) / factorial(len(changed))
                    pieces[group].append(totals * (weight if group in swapped else -weight))
        sums = {group: pd.concat(each).groupby(level=self.terms.by).sum() for group, each in pieces.items()}
        return pd.DataFrame(sums).reindex(columns=list(GROUPS))
