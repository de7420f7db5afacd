"""Filling the months for which a county's layers have no weather or fuel."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Ints, is_among
from evapdb.cache import cached_result
from evapdb.calculators.fuel import fuel_types_of
from evapdb.calculators.selection import Selection
from evapdb.ids import DIESEL, E85, GASOLINE
from evapdb.inputs.changes.fuels import SummerRule, state_waivers
from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.inputs.layers import as_if_from, is_from
from evapdb.rows import ESTIMATED_ROW, Inputs, Rows
from evapdb.sqltext import Connection, integers, run_file, sql_file, sql_template
from evapdb.storage.layers import BUILT_IN, IMPORTED, Layer
from evapdb.text import spans

#: An estimated formulation's ID is this, plus 100 times its month, plus its subtype.
_ESTIMATED_FORMULATIONS = 99_000_000


def _as_estimate(rows: Rows) -> Rows:
    return Rows(rows.columns, as_if_from(rows, BUILT_IN).marks | {"rowID": np.full(len(rows), ESTIMATED_ROW)})


def _added(rows: Rows, more: Rows, *order: str) -> Rows:
    both = rows.joined(more)
    return both.take(np.lexsort([both[name] for name in reversed(order)]))


def _sell(inputs: Inputs, supply: Rows, formulations: Rows) -> None:
    inputs["fuelSupply"] = _added(inputs["fuelSupply"], supply, "monthGroupID", "fuelFormulationID")
    new = formulations.take(
        ~is_among(formulations["fuelFormulationID"], inputs["fuelFormulation"]["fuelFormulationID"])
    )
    inputs["fuelFormulation"] = _added(inputs["fuelFormulation"], new, "fuelFormulationID")


class Estimates:
    """The estimate's weather and fuel for some counties in one year. Each is read only if a county has a gap.

    A single county's are kept in the cache, for a loop of runs.
    """

    def __init__(self, con: Connection, year: int, counties: Sequence[int], months: Sequence[int]) -> None:
        self._con, self._year, self._counties, self._months = con, year, counties, months

    @cached_property
    def _content(self) -> object:
        return run_file(self._con, "runs/estimate_hash", county=self._counties[0]).fetchone()

    def _read(self, view: str, where: str = "true") -> Rows:
        """Part of one of the estimate's views. The query holds the view's text, as a user may have taken its name."""
        query = sql_template(
            "runs/estimate_rows",
            view=sql_file(f"views/named/{view}"),
            counties=integers(self._counties),
            months=integers(self._months),
            where=where,
        )

        def fetch() -> Rows:
            return Rows(self._con.execute(query).fetchnumpy())

        return cached_result((query, self._content), fetch) if len(self._counties) == 1 else fetch()

    @cached_property
    def weather(self) -> Rows:
        return self._read("estimatedWeather")

    @cached_property
    def fuel(self) -> Rows:
        return self._read("estimatedFuel", f"yearID = {self._year:d}")

    def summer_rule(self, county: int) -> SummerRule:
        summer = self.fuel.where(countyID=county)
        summer = summer.take(~np.isnan(summer["summerLimit"].astype(float)))
        return (
            SummerRule(summer["summerLimit"][0], summer["allowedWaiver"][0]) if len(summer) else SummerRule(np.inf, 0)
        )

    def detached(self) -> "Estimates":
        """A copy for a worker, which cannot reach the file."""
        detached = object.__new__(Estimates)
        detached.weather, detached.fuel = self.weather, self.fuel
        return detached


@dataclass(frozen=True)
class GapFiller:
    """Serves one year of a chunk of counties."""

    estimates: Estimates
    selection: Selection
    layers: Sequence[Layer]
    year: int
    strict: bool

    def _lacking(self, months_given: Ints) -> list[int]:
        return sorted(set(self.selection.months) - set(months_given.tolist()))

    def _supply_rows(self, inputs: Inputs, **columns: ArrayLike) -> Rows:
        regions = [*inputs["fuelSupply"]["fuelRegionID"], *inputs["regionCounty"]["regionID"], 0]
        return inputs["fuelSupply"].like(
            {"fuelRegionID": regions[0], "fuelYearID": inputs["year"]["fuelYearID"][0]} | columns
        )

    def _estimate_weather(self, inputs: Inputs, county: int) -> None:
        weather = inputs["zoneMonthHour"]
        has_mean_days = not self.selection.is_lookup and not self.selection.dates
        if has_mean_days and (months := self._lacking(weather["monthID"])):
            hours = weather.like(self.estimates.weather.where(countyID=county, monthID=months).columns)
            inputs["zoneMonthHour"] = _added(weather, _as_estimate(hours), "monthID", "hourID")

    def _estimate_fuel(self, inputs: Inputs, county: int) -> None:
        if months := self._lacking(inputs["fuelSupply"]["monthGroupID"]):
            fuels = self.estimates.fuel.where(countyID=county, monthID=months)
            ids = _ESTIMATED_FORMULATIONS + 100 * fuels["monthID"] + fuels["fuelSubtypeID"]
            supply = self._supply_rows(
                inputs, monthGroupID=fuels["monthID"], fuelFormulationID=ids, marketShare=fuels["marketShare"]
            )
            formulations = inputs["fuelFormulation"].like(fuels.columns | {"fuelFormulationID": ids})
            _sell(inputs, _as_estimate(supply), _as_estimate(formulations))

    def _burned(self, inputs: Inputs) -> list[int]:
        """The selected fuel types that have a process here, and that some vehicle may burn."""
        usage = inputs["fuelUsageFraction"]
        burned = {GASOLINE, DIESEL, *usage["fuelSupplyFuelTypeID"][usage["usageFraction"] > 0].tolist()}
        return sorted({GASOLINE, DIESEL, E85} & burned & {fuel for _, fuel in self.selection.vehicles})

    def _default_fuel(self, inputs: Inputs, every_formulation: Rows) -> list[Finding]:
        """Where the imported supply lacks a fuel type in a month, MOVES sells that type's default formulation."""
        if not is_from(inputs["regionCounty"], self.layers, IMPORTED).any():
            return []
        supply, findings = inputs["fuelSupply"], []
        fuel_types = fuel_types_of(inputs, supply["fuelFormulationID"])
        is_users = ~is_from(supply, self.layers, IMPORTED)
        for fuel in self._burned(inputs):
            months = self._lacking(supply["monthGroupID"][(fuel_types == fuel) | is_users])
            default_id = inputs["fuelType"].where(fuelTypeID=fuel)["defaultFormulationID"]
            default = every_formulation.where(fuelFormulationID=default_id)
            if not months or not len(default):
                continue
            (formulation,) = default["fuelFormulationID"]
            message = f"The imported fuelSupply has no fuel of type {fuel} for month {spans(months)} of {self.year}."
            if self.strict:
                findings.append(error("", message, "Load the county's fuel, or leave out --strict."))
            else:
                remedy = (
                    f"As in MOVES, it is the default formulation {formulation}, whose RVP is {default['RVP'][0]:g} psi."
                )
                findings.append(warning("", message, remedy))
            sold = self._supply_rows(inputs, monthGroupID=months, fuelFormulationID=formulation, marketShare=1)
            _sell(inputs, as_if_from(sold, IMPORTED), default)
        return findings

    def fill(self, inputs: Inputs, county: int, every_formulation: Rows) -> list[Finding]:
        """Change one county's prepared ``inputs`` in place. ``estimates.py`` tells of the rows that are estimated."""
        if not len(inputs["year"]):
            return []
        findings = self._default_fuel(inputs, every_formulation)
        self._estimate_weather(inputs, county)
        self._estimate_fuel(inputs, county)
        state_waivers(inputs, partial(self.estimates.summer_rule, county))
        return findings
