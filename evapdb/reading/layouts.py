"""Sheets that are not laid out as one of today's tables. Each is turned into sheets that are."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from evapdb.errors import EvapdbError
from evapdb.physics.weather import hourly_temperature_f
from evapdb.reading.converting import Context, cell, derived, number
from evapdb.reading.ff10 import ff10_activity
from evapdb.reading.plain_trips import plain_trips
from evapdb.reading.sheets import Line, Sheet

LOW = (
    "low",
    "lowTemperature",
    "minTemperature",
    "tmin",
    "min",
    "lowTemp",
    "minTemp",
    "temperatureMin",
    "temperatureLow",
)
HIGH = (
    "high",
    "highTemperature",
    "maxTemperature",
    "tmax",
    "max",
    "highTemp",
    "maxTemp",
    "temperatureMax",
    "temperatureHigh",
)
KILOJOULES_PER = {
    "kj": 1.0,
    "kilojoules": 1.0,
    "j": 1e-3,
    "joules": 1e-3,
    "mmbtu": 1_055_055.9,
    "millionbtu": 1_055_055.9,
}
ENERGY_KEYS = (
    "yearID",
    "monthID",
    "dayID",
    "hourID",
    "countyID",
    "roadTypeID",
    "sourceTypeID",
    "regClassID",
    "fuelTypeID",
    "modelYearID",
)
TOTAL_ENERGY = "91"


def _daily_range(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """A day's low and high, in place of its 24 hours."""
    low, high = sheet.column(*LOW), sheet.column(*HIGH)
    is_profile = sheet.column("profileID", "profile") is not None
    if (
        low is None
        or high is None
        or sheet.column("hourID", "hour") is not None
        or not (is_profile or sheet.column("monthID", "month") is not None)
    ):
        return None

    def rows() -> Iterator[Line]:
        for line in sheet.rows:
            least, most = number(sheet, line, low), number(sheet, line, high)
            if least > most:
                raise EvapdbError(
                    f"{sheet.origin}, row {line[0]}, column {sheet.header[low]}: the low is above the high. Swap them."
                )
            for hour, value in enumerate(hourly_temperature_f(np.array([least]), np.array([most]))[0].tolist(), 1):
                yield line[0], [str(hour), f"{value:.12f}", *line[1]]

    context.remarks.append(f"{sheet.origin}: the hours are filled in from each low and high.")
    header = [
        "hourID",
        "temperature",
        *("" if at == sheet.column("temperature") else name for at, name in enumerate(sheet.header)),
    ]
    return [
        replace(
            derived(sheet, "temperatureProfile" if is_profile else "zoneMonthHour", header, rows()),
            delimiter=sheet.delimiter,
        )
    ]


def _moves_output(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """Total energy from an exported movesOutput, summed over its processes."""
    pollutant, amount = sheet.column("pollutantID"), sheet.column("emissionQuant")
    if pollutant is None or amount is None:
        return None
    scale = KILOJOULES_PER.get(re.sub(r"\W", "", (context.energy_units or "kJ").lower()))
    if scale is None:
        raise EvapdbError(f"Energy cannot be in {context.energy_units!r}. Choose from J, kJ and MMBtu.")
    keys = [sheet.column(name) for name in (*ENERGY_KEYS, "MOVESRunID")]
    totals: dict[tuple[str, ...], float] = defaultdict(float)
    first: dict[tuple[str, ...], int] = {}
    others = 0
    for line in sheet.rows:
        if cell(line, pollutant).removesuffix(".0") != TOTAL_ENERGY:
            others += 1
            continue
        key = tuple(cell(line, at) for at in keys)
        if key not in first:
            first[key] = line[0]
            if blank := [
                name
                for name, value in zip(ENERGY_KEYS, key, strict=False)
                if not value[:1].isdigit() or float(value) == 0
            ]:
                raise EvapdbError(
                    f"{sheet.origin}, row {line[0]}, column {blank[0]}: it was summed over. "
                    f"Run MOVES with an hourly time step, "
                    "by county, road type, source type, regulatory class, fuel type and model year."
                )
        totals[key] += number(sheet, line, amount) * scale
    if not totals:
        raise EvapdbError(
            f"{sheet.origin} is MOVES output with no total energy (pollutant 91). "
            f"Export that, or leave the file out with --skip."
        )
    context.remarks.append(
        f"{sheet.origin}: total energy is summed over processes; {others:,} rows of other pollutants are not used."
    )
    if context.energy_units is None:
        context.notes.append(
            (
                "energyConsumption",
                sheet.origin,
                (
                    f"{sheet.origin} does not say its units, so kJ is assumed. "
                    f"If that is wrong, load it with --energy-units."
                ),
            )
        )
    return [
        derived(
            sheet,
            "energyConsumption",
            [*ENERGY_KEYS, "energyKJ"],
            [(first[key], [*key[:-1], repr(value)]) for key, value in totals.items()],
        )
    ]


def _leap_years(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """MOVES2010b's month fractions, which come for common years, leap years or both."""
    leap = sheet.column("isLeapYear")
    if leap is None or sheet.column("monthVMTFraction") is None:
        return None
    rows = list(sheet.rows)
    common = [line for line in rows if cell(line, leap).upper() != "Y"]
    if common and len(common) < len(rows):
        message = f"{sheet.origin} has fractions for both leap and common years. Those for common years are used."
        context.notes.append(("monthVMTFraction", sheet.origin, message))
    return [replace(sheet, rows=iter(common or rows))]


def _joined_type_and_year(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """Older tables that give only sourceTypeModelYearID."""
    both = sheet.column("sourceTypeModelYearID")
    if both is None or sheet.column("sourceTypeID") is not None:
        return None
    rows = ((line[0], [cell(line, both)[:2], cell(line, both)[2:], *line[1]]) for line in sheet.rows)
    return [replace(sheet, header=["sourceTypeID", "modelYearID", *sheet.header], rows=rows)]


def converted(sheet: Sheet, context: Context) -> list[Sheet]:
    """The sheet as it is, or the sheets that it stands for."""
    converters: list[Callable[[Sheet, Context], list[Sheet] | None]]
    converters = [ff10_activity, plain_trips, _daily_range, _moves_output, _leap_years, _joined_type_and_year]
    return next((sheets for convert in converters if (sheets := convert(sheet, context)) is not None), [sheet])
