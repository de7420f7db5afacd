"""Compute a county's months, from input tables to output rows. This is a pure function of data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from evapdb.arrays import HOURS, Floats
from evapdb.calculators.activity import driving_warnings
from evapdb.calculators.day_types import whole_days
from evapdb.calculators.declare import Step
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.model.date_sequence import DateSequence
from evapdb.calculators.model.graph import FINAL_STEPS
from evapdb.calculators.output.breakdown import OutputRows
from evapdb.calculators.output.rate_tables import rate_per_distance_rows, rate_per_profile_rows, rate_per_vehicle_rows
from evapdb.calculators.weather import Weather, daily_profiles, mean_day
from evapdb.rows import Inputs

RESULT_COLUMNS = ("emissionQuant", "ratePerDistance", "ratePerVehicle")
#: Every other final step gives rows that are stored as they are.
_NOT_STORED = (
    driving_warnings,
    mean_day,
    daily_profiles,
    whole_days,
    rate_per_distance_rows,
    rate_per_vehicle_rows,
    rate_per_profile_rows,
)
_STORED = [step for step in FINAL_STEPS if step not in _NOT_STORED]


@dataclass(frozen=True)
class MonthResult:
    county: int
    year: int
    month: int
    parts: list[OutputRows]
    warnings: list[str]

    @property
    def amounts(self) -> list[Floats]:
        """The columns of emissions and rates, without their keys."""
        return [part.columns[name] for part in self.parts for name in RESULT_COLUMNS if name in part.columns]


def _rate_rows(
    table: Step[list[OutputRows]], day: CountyModel, weather: Weather, **labels: int | str
) -> Iterator[OutputRows]:
    """One rate table, with the weather that it is for. Rows with no hour are a lookup's, whose weather is steady."""
    for part in day[table] if day.applies(table) else ():
        hour = part.columns["hourID"] - 1 if "hourID" in part.columns else np.zeros(len(part), dtype=np.int64)
        columns = {"temperature": weather.temperature_f[hour], "relHumidity": weather.humidity_percent[hour]}
        yield OutputRows(part.table, part.columns | columns, {**part.constants, **labels})


def _rates_of_mean_day(day: CountyModel, month_id: int) -> Iterator[OutputRows]:
    weather, label = day[mean_day], day.selection.label
    profile = day.county * 100_000 + month_id * 100
    yield from _rate_rows(rate_per_distance_rows, day, weather, MOVESScenarioID=label)
    yield from _rate_rows(rate_per_vehicle_rows, day, weather, MOVESScenarioID=label)
    yield from _rate_rows(rate_per_profile_rows, day, weather, MOVESScenarioID=label, temperatureProfileID=profile)


def _rates_of_lookup(month: CountyModel, month_id: int) -> Iterator[OutputRows]:
    """The rate tables for each steady temperature and each daily profile, at the month's mean humidity."""
    where = f"{month.county}_{month.year}_{month_id}"
    measured = month[mean_day].humidity_percent
    humidity = np.full(HOURS, measured.mean() if len(measured) else np.nan)
    for temperature in month.selection.lookup_temperatures or ():
        weather = Weather(np.full(HOURS, float(temperature)), humidity)
        day = month.given(ambient_f=weather.temperature_f)
        yield from _rate_rows(rate_per_distance_rows, day, weather, MOVESScenarioID=f"RD_{where}_T{temperature:g}")
        yield from _rate_rows(rate_per_vehicle_rows, day, weather, MOVESScenarioID=f"RV_{where}_T{temperature:g}")
    for profile, temperature_f in month[daily_profiles].items():
        yield from _rate_rows(
            rate_per_profile_rows,
            month.given(ambient_f=temperature_f),
            Weather(temperature_f, humidity),
            MOVESScenarioID=f"RP_{where}_prof{profile}",
            temperatureProfileID=profile,
        )


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def _mean_day_rows(day: CountyModel, month_id: int) -> list[OutputRows]:
    rates = _rates_of_lookup(day, month_id) if day.selection.is_lookup else _rates_of_mean_day(day, month_id)
    return [*(part for step in _STORED if day.applies(step) for part in day[step]), *rates]


def _mean_days(model: CountyModel, month_id: int, variants: Sequence[Inputs]) -> Iterator[MonthResult]:
    unchanged = model.on_mean_day(month_id)
    for tables in variants:
        day = unchanged.given(**tables) if tables else unchanged
        if "zoneMonthHour" in tables:
            day = day.given(ambient_f=day[mean_day].temperature_f)
        yield MonthResult(model.county, model.year, month_id, _mean_day_rows(day, month_id), day[driving_warnings])


def _real_dates(model: CountyModel, months: Sequence[int]) -> Iterator[MonthResult]:
    dates = DateSequence(model)
    for month in months:
        warnings = model.given(month_id=month)[driving_warnings]
        yield MonthResult(model.county, model.year, month, dates.rows(month), warnings)


def compute_months(model: CountyModel, months: Sequence[int], variants: Sequence[Inputs]) -> list[list[MonthResult]]:
    """Compute some months of a county under each of some variants, which have the tables that differ from the model's.

    The results are by variant and month. A step that a variant leaves as it was is computed once. The same inputs give
    the same rows, whatever else a run selects. The caller must check that the amounts are finite.
    """
    # The matrices are small, and the workers already fill the cores.
    with np.errstate(all="ignore"), _thread_pools().limit(limits=1, user_api="blas"):
        if model.selection.dates:
            return [list(_real_dates(model.given(**tables), months)) for tables in variants]
        by_month = [list(_mean_days(model, month, variants)) for month in months]
        return [[results[index] for results in by_month] for index in range(len(variants))]
