"""The unit of work: one county, year and month, from input tables to output rows. It is a pure function of data."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Floats
from evapdb.calculators.activity import driving_warnings
from evapdb.calculators.day_types import whole_days
from evapdb.calculators.declare import Step
from evapdb.calculators.model.county import Model, models_of, run_together
from evapdb.calculators.model.date_sequence import Dates
from evapdb.calculators.model.graph import BATCHED_STEPS, FINAL_STEPS, rests_on
from evapdb.calculators.output.breakdown import Part
from evapdb.calculators.output.inventory import emission_rows
from evapdb.calculators.output.rate_tables import rate_per_distance_rows, rate_per_profile_rows, rate_per_vehicle_rows
from evapdb.calculators.selection import Selection
from evapdb.calculators.weather import Weather, daily_profiles, mean_day
from evapdb.errors import EvapdbError
from evapdb.rows import Rows, differing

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
#: Those that need no weather come first. Their rows are soon ready, and can be written while the tanks are walked.
_STORED = sorted(
    (step for step in FINAL_STEPS if step not in _NOT_STORED), key=lambda step: "ambient_f" in rests_on(step)
)


@dataclass(frozen=True)
class Job:
    """Some months of one county and year, with every table that they need."""

    county: int
    year: int
    months: tuple[int, ...]
    inputs: Mapping[str, Rows]


@dataclass(frozen=True)
class UnitResult:
    county: int
    year: int
    month: int
    parts: list[Part]
    warnings: list[str]


def _rate_rows(table: Step[list[Part]], day: Model, weather: Weather, **labels: int | str) -> Iterator[Part]:
    """One rate table, with the weather that it is for. Rows with no hour are a lookup's, whose weather is steady."""
    for part in day[table] if day.applies(table) else ():
        hour = part.columns["hourID"] - 1 if "hourID" in part.columns else np.zeros(len(part), dtype=np.int64)
        columns = {"temperature": weather.temperature_f[hour], "relHumidity": weather.humidity_percent[hour]}
        yield Part(part.table, part.columns | columns, {**part.constants, **labels})


def _rates_of_mean_day(day: Model, month_id: int) -> Iterator[Part]:
    weather, label = day[mean_day], day.selection.label
    profile = day.county * 100_000 + month_id * 100
    yield from _rate_rows(rate_per_distance_rows, day, weather, MOVESScenarioID=label)
    yield from _rate_rows(rate_per_vehicle_rows, day, weather, MOVESScenarioID=label)
    yield from _rate_rows(rate_per_profile_rows, day, weather, MOVESScenarioID=label, temperatureProfileID=profile)


def _rates_of_lookup(month: Model, month_id: int) -> Iterator[Part]:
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


def _refuse_impossible(parts: list[Part], county: int, month_id: int) -> None:
    results = (part.columns[name] for part in parts for name in RESULT_COLUMNS if name in part.columns)
    if not all((np.isfinite(values) & (values >= 0)).all() for values in results):
        raise EvapdbError(
            f"County {county}, month {month_id}: the inputs give results that are negative or not finite. "
            "Look for an extreme value in the coefficient tables or modelConstant of the scenarios and method."
        )


def _tables(day: Model, month_id: int) -> Iterator[list[Part]]:
    """The rows of a county-month, a step's at a time."""
    yield from (day[step] for step in _STORED if day.applies(step))
    rates = _rates_of_lookup(day, month_id) if day.selection.is_lookup else _rates_of_mean_day(day, month_id)
    yield from ([part] for part in rates)


def compute_unit(model: Model, month_id: int) -> UnitResult:
    """The rows of one county-month. The same inputs give the same rows, whatever else a run selects."""
    day = model.on_mean_day(month_id)
    parts = [part for table in _tables(day, month_id) for part in table]
    _refuse_impossible(parts, model.county, month_id)
    return UnitResult(model.county, model.year, month_id, parts, day[driving_warnings])


def compute_unit_in_pieces(model: Model, month_id: int, take: Callable[[UnitResult], None]) -> None:
    """Hand over what ``compute_unit`` gives, each piece as soon as it is ready."""
    with np.errstate(all="ignore"):  # what comes out is checked
        day = model.on_mean_day(month_id)
        for parts in _tables(day, month_id):
            _refuse_impossible(parts, model.county, month_id)
            take(UnitResult(model.county, model.year, month_id, parts, []))
        take(UnitResult(model.county, model.year, month_id, [], day[driving_warnings]))


def _units(model: Model, months: tuple[int, ...]) -> Iterator[UnitResult]:
    if not model.selection.dates:
        yield from (compute_unit(model, month) for month in months)
        return
    dates = Dates(model)
    for month in months:
        parts = dates.rows(month)
        _refuse_impossible(parts, model.county, month)
        yield UnitResult(model.county, model.year, month, parts, model.given(month_id=month)[driving_warnings])


def compute_jobs(selection: Selection, jobs: list[Job]) -> list[UnitResult]:
    """The units of some jobs, in order. The jobs are of one year, and each of another county."""
    models = models_of(selection, jobs[0].year, {job.county: job.inputs for job in jobs})
    with np.errstate(all="ignore"):  # what comes out is checked
        for step in BATCHED_STEPS:
            run_together(models, step)
        return [unit for model, job in zip(models, jobs, strict=True) for unit in _units(model, job.months)]


def units_under(model: Model, variants: Iterable[Mapping[str, Rows]]) -> Iterator[list[UnitResult]]:
    """One county's emissions under each of some sets of its tables. What a set leaves as it was is worked out once."""
    months, usual = model.selection.months, model.inputs
    days = {} if model.selection.dates else {month: model.on_mean_day(month) for month in months}

    def unit(month: int, changed: dict[str, Rows]) -> UnitResult:
        day = days[month].given(**changed)
        if "zoneMonthHour" in changed:
            day = day.given(ambient_f=day[mean_day].temperature_f)
        _refuse_impossible(day[emission_rows], model.county, month)
        return UnitResult(model.county, model.year, month, day[emission_rows], [])

    for inputs in variants:
        changed = differing(inputs, usual)
        with np.errstate(all="ignore"):
            units = [unit(month, changed) for month in days] or list(_units(model.given(**changed), months))
        yield units


def result_values(units: Iterable[UnitResult]) -> Floats:
    """Every result without its keys, to be set against those of other inputs."""
    parts = (part for unit in units for part in unit.parts)
    return np.concatenate(
        [[], *(part.columns[name] for part in parts for name in RESULT_COLUMNS if name in part.columns)]
    )
