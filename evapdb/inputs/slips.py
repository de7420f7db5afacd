"""Slips in a scenario's tables that stay within each column's range, such as °C for °F.

One that cannot be true is an error. One that is only unlikely is a warning, with the value that was probably meant.
The thresholds are assumptions, set well outside what agencies' own tables hold. A run's changes are not judged.
"""

import calendar
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from evapdb.arrays import Bools, Floats, is_among
from evapdb.calculators.selection import Selection
from evapdb.county_names import seed_rows
from evapdb.ids import SUMMER, WEEKEND
from evapdb.inputs.changes.fuels import summer_gasolines
from evapdb.inputs.checks.findings import Finding, error, slip
from evapdb.inputs.gaps import Estimates
from evapdb.rows import Inputs
from evapdb.storage.layers import EXAMPLE, Layer

_CARS, _LIGHT_DUTY = 21, (21, 31, 32)
#: A month's mean is unlikely this far from the county's climate, and is explained if it is this near when read as °C.
_FAR_F, _NEAR_F = 20, 12
#: No county's summer day stays below this in °F, and none passes it in °C.
_CELSIUS_CEILING, _WARM_MONTHS = 46, range(5, 10)
#: A month below this is rarer in °C than a spell of it is in °F.
_CELSIUS_FLOOR = -25
_NIGHT_HOUR_IDS = (*range(1, 9), *range(20, 25))
#: The federal summer limit is 10 psi with the waiver. This leaves room for the tolerance of a measurement.
_MAX_SUMMER_RVP = 10.5
#: Of the oldest age in the table. A light-duty fleet's mean age is a third or so of it.
_MAX_MEAN_AGE_SHARE = 0.56
_TYPICAL_CAR_MILES, _MIN_CAR_MILES, _MAX_CAR_MILES = 11_000, 1_000, 150_000
#: By what the figures would then be: the factor that corrects miles per vehicle.
_WRONG_SCALES = {
    "a month's VMT": 12,
    "a day's VMT": 365,
    "VMT in thousands": 1000,
    "VMT in millions": 1e6,
    "a population in thousands": 0.001,
}
_FAR_INHG, _SEA_LEVEL_INHG = 2.0, (29.6, 30.3)


@cache
def _estimated_pressures() -> dict[int, float]:
    return {int(row["countyID"]): float(row["barometricPressure"]) for row in seed_rows("national", "counties")}


def _from_celsius(degrees: Floats) -> Floats:
    return 1.8 * degrees + 32


@dataclass(frozen=True)
class _County:
    """One county's inputs, before the run's changes."""

    county: int
    inputs: Inputs
    ranks: list[int]  #: those of the user's scenarios
    selection: Selection
    estimates: Estimates

    def _is_users(self, table: str) -> Bools:
        if table not in self.inputs:
            return np.zeros(0, dtype=bool)
        return is_among(self.inputs[table].marks["layerRank"], self.ranks)

    def _month_of_weather(self, table: str, month: int, rows: Bools) -> Iterator[Finding]:
        air_f = self.inputs[table]["temperature"][rows]
        typical = self.estimates.weather.where(countyID=self.county, monthID=month)["temperature"]
        span, as_celsius = f"{air_f.min():.3g} to {air_f.max():.3g}", _from_celsius(air_f)
        message = f"{calendar.month_name[month]} runs from {span} °F"
        in_celsius = f"{span} °C, which is {as_celsius.min():.0f} to {as_celsius.max():.0f} °F"
        is_too_cold = month in _WARM_MONTHS and air_f.min() > 0 and air_f.max() < _CELSIUS_CEILING
        if not len(typical):
            if is_too_cold:
                yield slip(table, f"{message}.", in_celsius, "temperature", rows)
            return
        if abs(air_f.mean() - typical.mean()) <= _FAR_F:
            return
        message += f", and the county's usually runs from {typical.min():.0f} to {typical.max():.0f}."
        if abs(as_celsius.mean() - typical.mean()) > _NEAR_F or air_f.min() < _CELSIUS_FLOOR:
            if table == "zoneMonthHour":  # real dates can be this far from the usual
                yield slip(table, message, "another month, county or unit", "temperature", rows)
        elif is_too_cold and np.ptp(air_f) > 0:
            remedy = f"These must be {in_celsius}. Put (°C) in the heading, and load it again."
            yield error(table, message, remedy, "temperature", rows)
        else:
            yield slip(table, message, in_celsius, "temperature", rows)

    def weather(self) -> Iterator[Finding]:
        table = "hourlyWeather" if self.selection.dates else "zoneMonthHour"
        if not (is_users := self._is_users(table)).any():
            return
        weather = self.inputs[table]
        is_users &= np.isfinite(weather["temperature"])
        months = np.array([int(day[5:7]) for day in weather["date"]]) if "date" in weather else weather["monthID"]
        for month in set(months[is_users].tolist()) & set(self.selection.months):
            rows = is_users & (months == month)
            air_f = weather["temperature"][rows]
            if self.selection.rates and (np.diff(air_f) >= 0).all():  # a ladder of temperatures, which is no weather
                continue
            yield from self._month_of_weather(table, month, rows)
            warmest = weather["hourID"][rows][air_f == air_f.max()]
            if table == "zoneMonthHour" and is_among(warmest, _NIGHT_HOUR_IDS).all() and (np.diff(air_f) < 0).any():
                message = f"{calendar.month_name[month]} is warmest in hour {warmest[0]}, which is at night."
                yield slip(table, message, "hours in local time, where these may be in UTC", "hourID", rows)

    def pressure(self) -> Iterator[Finding]:
        if not (rows := self._is_users("county")).any() or self.county not in _estimated_pressures():
            return
        given, typical = self.inputs["county"]["barometricPressure"][0], _estimated_pressures()[self.county]
        if _SEA_LEVEL_INHG[0] < given < _SEA_LEVEL_INHG[1] and given - typical > _FAR_INHG:
            message = f"{given:g} inHg is the pressure at sea level, and the county lies higher."
            yield slip("county", message, f"the pressure at the station, about {typical:g}", "barometricPressure", rows)

    def fuel(self) -> Iterator[Finding]:
        table, fuels = "fuelFormulation", self.inputs["fuelFormulation"]
        if not (is_users := self._is_users(table)).any():
            return
        if (rows := is_users & summer_gasolines(self.inputs, SUMMER) & (fuels["RVP"] > _MAX_SUMMER_RVP)).any():
            rule = self.estimates.summer_rule(self.county)
            if np.isfinite(rule.limit):
                message = f"{fuels['RVP'][rows][0]:g} psi is winter gasoline, and is sold in summer."
                yield slip(table, message, f"{rule.limit + rule.waiver:g} psi, the county's limit for E10", "RVP", rows)
        if (rows := is_users & np.isin(fuels["ETOHVolume"], (0.1, 0.15, 0.74, 0.85))).any():
            given = fuels["ETOHVolume"][rows][0]
            yield slip(table, f"{given:g} is read as {given:g} % ethanol.", f"{100 * given:g}", "ETOHVolume", rows)

    def ages(self) -> Iterator[Finding]:
        table, ages = "sourceTypeAgeDistribution", self.inputs["sourceTypeAgeDistribution"]
        is_users = self._is_users(table) & (ages["ageFraction"] > 0)
        for source_type in _LIGHT_DUTY:
            if not (rows := is_users & (ages["sourceTypeID"] == source_type)).any():
                continue
            mean, oldest = np.average(ages["ageID"][rows], weights=ages["ageFraction"][rows]), ages["ageID"][rows].max()
            if oldest >= 30 and mean > _MAX_MEAN_AGE_SHARE * oldest:
                message = f"Source type {source_type} has a mean age of {mean:.1f} years."
                meant = f"the ages in reverse order, with 0 the newest, for a mean of {oldest - mean:.1f}"
                yield slip(table, message, meant, "ageFraction", rows)

    def compliance(self) -> Iterator[Finding]:
        if (is_users := self._is_users("imCoverage")).any():
            percent = self.inputs["imCoverage"]["complianceFactor"]
            if (rows := is_users & (percent > 0) & (percent <= 1)).any():
                given = percent[rows][0]
                message = f"{given:g} is read as a compliance of {given:g} %."
                yield slip("imCoverage", message, f"{100 * given:g}", "complianceFactor", rows)

    def car_miles(self) -> Iterator[Finding]:
        """The county's own miles and vehicles, of cars or of their HPMS class."""
        population, types = self.inputs["sourceTypeYear"], self.inputs["sourceUseType"]
        hpms_class = types.where(sourceTypeID=_CARS)["HPMSVtypeID"].tolist()
        pools = {
            "sourceTypeYearVMT": ("sourceTypeID", [_CARS], "VMT"),
            "HPMSVtypeYear": ("HPMSVtypeID", hpms_class, "HPMSBaseYearVMT"),
        }
        for table, (key, pool, column) in pools.items():
            vmt, members = self.inputs[table], types.where(**{key: pool})["sourceTypeID"]
            rows, fleet = self._is_users(table) & is_among(vmt[key], pool), population.where(sourceTypeID=members)
            vehicles = fleet["sourceTypePopulation"].sum()
            is_own = rows.any() and not vmt["isNational"][rows].any() and not fleet["isNational"].any()
            if self.selection.rates or not is_own or not vehicles > 0:
                continue
            miles = vmt[column][rows].sum() / vehicles
            if 0 < miles < _MIN_CAR_MILES or miles > _MAX_CAR_MILES:
                meant = min(
                    _WRONG_SCALES, key=lambda name: abs(np.log(miles * _WRONG_SCALES[name] / _TYPICAL_CAR_MILES))
                )
                yield slip(
                    table, f"Each light-duty vehicle would drive {miles:,.0f} miles a year.", meant, column, rows
                )

    def day_types(self) -> Iterator[Finding]:
        shares = self.inputs["dayVMTFraction"]
        rows = self._is_users("dayVMTFraction") & (shares["sourceTypeID"] == _CARS) & (shares["dayID"] == WEEKEND)
        rows &= shares["dayVMTFraction"] > 0
        if rows.any() and (weekend := shares["dayVMTFraction"][rows].mean()) > 0.6:
            message = f"Cars drive {weekend:.0%} of the week's miles at the weekend."
            yield slip("dayVMTFraction", message, "dayID 5 for weekdays, and 2 for the weekend", "dayID", rows)


def find_slips(
    inputs: Inputs, layers: Sequence[Layer], selection: Selection, estimates: Estimates, county: int
) -> list[Finding]:
    ranks = [rank for rank, layer in enumerate(layers) if layer.kind == "scenario" and layer.name != EXAMPLE]
    if not ranks:
        return []
    own = _County(county, inputs, ranks, selection, estimates)
    checks = (own.weather, own.pressure, own.fuel, own.ages, own.compliance, own.car_miles, own.day_types)
    return [finding for check in checks for finding in check()]
