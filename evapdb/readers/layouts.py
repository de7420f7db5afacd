"""Sheets that are not laid out as one of today's tables. Each is turned into sheets that are."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from evapdb.errors import EvapdbError
from evapdb.physics.weather import hourly_temperature_f
from evapdb.readers import plain_trips, trip_columns
from evapdb.readers.converting import Context, NeedsFlag, NotAnInput, derived, quantity, read_numbers
from evapdb.readers.county_column import STATE_COLUMNS, with_county_codes
from evapdb.readers.ff10 import FF10_COLUMNS, ff10_activity
from evapdb.readers.headers import Line, plain, unit_of
from evapdb.readers.matching import refuse_repeated_columns
from evapdb.readers.met4moves import met4moves_profiles
from evapdb.readers.sheets import Sheet, cell
from evapdb.readers.staging import whole_rows
from evapdb.readers.weather import tables as weather
from evapdb.readers.weather.plain import HIGH, LOW
from evapdb.text import listing
from evapdb.units import conversion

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
_ENERGY_UNITS = {"j": "J", "kj": "kJ", "mmbtu": "MMBtu"}  #: by what MOVES's table movesrun calls them
#: The columns that these layouts have, beside those of the tables.
VOCABULARY = (
    {plain(name): False for name in (*STATE_COLUMNS, *FF10_COLUMNS)} | weather.VOCABULARY | trip_columns.VOCABULARY
)


def _daily_range(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """A day's low and high, in place of its 24 hours."""
    low, high = sheet.column(*LOW), sheet.column(*HIGH)
    has_id = sheet.column("profileID", "profile") is not None
    is_profile = has_id or sheet.table == "temperatureProfile"
    has_days = is_profile or sheet.column("monthID", "month") is not None
    absent = [
        name for name, has in (("low", low is not None), ("high", high is not None), ("monthID", has_days)) if not has
    ]
    if len(absent) > 1 or sheet.column("hourID", "hour") is not None:
        return None
    if low is None or high is None or absent:
        sheet.read_log.resembles = f"weather, but lacks the column {absent[0]}"
        return None
    refuse_repeated_columns(sheet, (low, high))
    lines = list(whole_rows(sheet))
    lows, highs = read_numbers(context, sheet, lines, {low: quantity("°F"), high: quantity("°F")})
    if (swapped := lows > highs).any():
        raise sheet.fault(lines[swapped.argmax()][0], low, "the low is above the high. Swap them.")
    mean = sheet.column("temperature")
    sheet.read_log.unused_columns |= {} if mean is None else {sheet.header[mean]: None}
    kept = [index for index in range(len(sheet.header)) if index not in (low, high, mean)]
    numbered = is_profile and not has_id

    def rows() -> Iterator[Line]:
        days = hourly_temperature_f(lows, highs).tolist()
        for count, ((number, cells), day) in enumerate(zip(lines, days, strict=True), 1):
            for hour, value in enumerate(day, 1):
                yield (
                    number,
                    [
                        *([str(count)] if numbered else []),
                        str(hour),
                        f"{value:.12f}",
                        *(cells[index] for index in kept),
                    ],
                )

    sheet.read_log.note(f"{sheet.origin}: the hours are filled in from each low and high.")
    header = [*(["profileID"] if numbered else []), "hourID", "temperature", *(sheet.header[index] for index in kept)]
    return [derived(sheet, "temperatureProfile" if is_profile else "zoneMonthHour", header, rows())]


def _energy_units(sheet: Sheet, context: Context, amount: int, lines: list[Line]) -> str:
    context.flags_used.add("--energy-units")
    index = sheet.column("energyUnits")
    if recorded := {_ENERGY_UNITS.get(cell(line, index).lower()) for line in lines} - {None}:
        if len(recorded | ({context.energy_units} - {None})) > 1:
            raise EvapdbError(
                f"{sheet.origin} has energy in {listing(recorded)}. Load one run, with no --energy-units."
            )
        return str(recorded.pop())
    if context.energy_units and not conversion(context.energy_units, "kJ"):
        raise EvapdbError(f"Energy cannot be in {context.energy_units!r}. Choose from J, kJ and MMBtu.")
    if unit_of(sheet.header[amount]):
        return "kJ"  # which the heading's unit is converted to
    if context.energy_units is None:
        raise NeedsFlag(
            f"{sheet.origin} does not say the unit of its energy, which MOVES leaves to the RunSpec. "
            "Give --energy-units J, kJ or MMBtu."
        )
    return context.energy_units


def _moves_output(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """Total energy from an exported movesOutput, summed over its processes."""
    pollutant, amount = sheet.column("pollutantID"), sheet.column("emissionQuant")
    if pollutant is None or amount is None:
        return None
    lines = []
    for line in sheet.rows:
        if cell(line, pollutant).removesuffix(".0") == TOTAL_ENERGY:
            lines.append(line)
        else:
            sheet.read_log.passed_over["not total energy"].append(line[0])
    if not lines:
        raise NotAnInput(f"{sheet.origin} is MOVES output with no total energy (pollutant 91).")
    finished = sheet.column("isFinished")
    if unfinished := next((line for line in lines if cell(line, finished) == "0"), None):
        raise EvapdbError(f"{sheet.origin}, row {unfinished[0]}: MOVES did not finish this run. Run it again.")
    columns = [sheet.column(name) for name in (*ENERGY_KEYS, "MOVESRunID")]
    keys = [tuple(cell(line, index) for index in columns) for line in lines]
    first = {key: line[0] for key, line in zip(keys[::-1], lines[::-1], strict=True)}
    for key in dict.fromkeys(keys):
        if summed := [name for name, value in zip(ENERGY_KEYS, key, strict=False) if not re.match(r"0*[1-9]", value)]:
            raise NotAnInput(
                f"{sheet.origin}, row {first[key]}, column {summed[0]}: it was summed over. To use its energy, run "
                "MOVES with an hourly time step, by county, road type, source type, regulatory class, fuel type and "
                "model year."
            )
    units = _energy_units(sheet, context, amount, lines)
    totals: dict[tuple[str, ...], float] = defaultdict(float)
    for key, energy in zip(
        keys, read_numbers(context, sheet, lines, {amount: quantity(units)})[0].tolist(), strict=True
    ):
        totals[key] += energy
    sheet.read_log.note(f"{sheet.origin}: total energy is summed over processes.")
    rows = [(first[key], [*key[:-1], repr(total)]) for key, total in totals.items()]
    return [derived(sheet, "energyConsumption", [*ENERGY_KEYS, f"energyKJ ({units})"], rows)]


def _leap_years(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """MOVES2010b's month fractions, which come for common years, leap years or both."""
    leap = sheet.column("isLeapYear")
    if leap is None or sheet.column("monthVMTFraction") is None:
        return None
    rows = list(sheet.rows)
    common = [line for line in rows if cell(line, leap).upper() != "Y"]
    sheet.read_log.used_columns.add(sheet.header[leap])
    if common and len(common) < len(rows):
        sheet.read_log.warn(
            f"{sheet.origin} has fractions for both leap and common years. Those for common years are used."
        )
    return [replace(sheet, rows=iter(common or rows))]


def _joined_type_and_year(sheet: Sheet, context: Context) -> list[Sheet] | None:
    """Older tables that give only sourceTypeModelYearID."""
    both = sheet.column("sourceTypeModelYearID")
    if both is None or sheet.column("sourceTypeID") is not None:
        return None
    sheet.read_log.used_columns.add(sheet.header[both])
    rows = ((line[0], [cell(line, both)[:2], cell(line, both)[2:], *line[1]]) for line in sheet.rows)
    return [replace(sheet, header=["sourceTypeID", "modelYearID", *sheet.header], rows=rows)]


def _station_weather(sheet: Sheet, context: Context) -> list[Sheet] | None:
    records = weather.station_records(sheet, context)
    return None if records is None else weather.as_table(records, context)


def _plain_weather(sheet: Sheet, context: Context) -> list[Sheet] | None:
    records = weather.plain_records(sheet, context)
    return None if records is None else weather.as_table(records, context)


def converted(sheet: Sheet, context: Context) -> list[Sheet]:
    """The sheet as it is, or the sheets that it stands for."""
    for of_fixed_format in (ff10_activity, met4moves_profiles, _station_weather):
        if (sheets := of_fixed_format(sheet, context)) is not None:
            return sheets
    sheet = with_county_codes(sheet)
    converters: list[Callable[[Sheet, Context], list[Sheet] | None]]
    converters = [
        plain_trips.plain_trips,
        _plain_weather,
        _daily_range,
        _moves_output,
        _leap_years,
        _joined_type_and_year,
    ]
    return next((sheets for convert in converters if (sheets := convert(sheet, context)) is not None), [sheet])
