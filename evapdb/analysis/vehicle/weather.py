"""The days that one vehicle is followed through: a record of weather, a test cycle, or a low and a high."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from evapdb.analysis.vehicle.mean_day import refuse_outside
from evapdb.arrays import HOURS, Floats
from evapdb.dates import ONE_DAY, dates_from, dates_in_words, stretches
from evapdb.errors import EvapdbError
from evapdb.inputs.dated import REPAIR_REACH
from evapdb.physics.weather import CYCLES_F, from_nearest_days, hourly_temperature_f
from evapdb.readers.weather.hours import Hours
from evapdb.readers.weather.records import Record
from evapdb.text import listing

MAX_DAYS = 3660
#: The days of a cycle, unless told: those of the longer certification test, in 40 CFR 86.133-96.
_DEFAULT_DAYS = 3


@dataclass(frozen=True)
class Days:
    name: str
    air_f: Floats  #: by day and hour
    first_date: date | None = None
    notes: list[str] = field(default_factory=list)


def _repeated(name: str, day_f: Floats, days: int | None) -> Days:
    return Days(name, np.tile(day_f, (days or _DEFAULT_DAYS, 1)))


def days_of_cycle(name: str, days: int | None) -> Days:
    day_f = CYCLES_F.get(name.lower().replace("72-96", "diurnal"))
    if day_f is None:
        raise EvapdbError(f"There is no cycle named {name!r}. Choose from {listing(CYCLES_F)}.")
    return _repeated(f"the {min(day_f):g}-{max(day_f):g} °F test cycle", np.array(day_f), days)


def days_of_range(low_f: float, high_f: float, days: int | None) -> Days:
    refuse_outside({"--low": (low_f, -80, 150), "--high": (high_f, low_f, 150)})
    (day_f,) = hourly_temperature_f(np.array([low_f]), np.array([high_f]))
    return _repeated(f"an assumed curve from {low_f:g} to {high_f:g} °F", day_f, days)


def days_of_record(record: Record, hours: Hours, dates: Sequence[date], days: int | None, *, repair: bool) -> Days:
    """By default from its first whole date to its last. ``days`` count from the first of the dates."""
    origin, known_f = record.sheet.origin, hours.by_date
    if len(stretches(dates)) > 1:
        raise EvapdbError("One vehicle is followed through dates in a row. Give --dates one range.")
    first, *_, last = [*(dates or hours.whole_dates or hours.dates)] * 2
    wanted = dates_from(first, last if days is None else first + ONE_DAY * (days - 1))
    air_f = dict(zip(hours.dates, from_nearest_days(known_f, REPAIR_REACH) if repair else known_f, strict=True))
    chosen_f = np.array([air_f.get(pollutant, np.full(HOURS, np.nan)) for pollutant in wanted])
    if lacking := [day for day, day_f in zip(wanted, chosen_f, strict=True) if np.isnan(day_f).any()]:
        raise EvapdbError(
            f"{origin} lacks hours of {dates_in_words(lacking)}. Its whole dates are "
            f"{dates_in_words(hours.whole_dates) or 'none'}. Choose among those with --dates, "
            "or give --repair fill-weather."
        )
    refuse_outside({"The number of dates": (len(wanted), 1, MAX_DAYS)})
    notes = [*record.sheet.read_log.notes, *record.sheet.read_log.warnings]
    if repaired := sorted(set(wanted) - set(hours.whole_dates)):
        notes.append(f"fill-weather took hours of {dates_in_words(repaired)} from the nearest days.")
    return Days(f"{origin}, {dates_in_words(wanted)}", chosen_f, first, notes)
