"""The daily temperature profiles that SMOKE's Met4moves writes, for each reference county and fuel month.

A row has the county, the month and the profile's name. Then come the county's lowest and highest temperatures, or in
older files its humidity, and last the 24 hours. The header names only some of the columns, so they go by position.
"""

import re
from dataclasses import replace
from itertools import chain, islice

from evapdb.arrays import HOURS
from evapdb.errors import EvapdbError
from evapdb.readers.converting import Context, derived, quantity, read_numbers
from evapdb.readers.headers import Line, is_number, plain
from evapdb.readers.sheets import Sheet, is_blank, is_comment

_KEYS = ("RefCounty", "FuelMonth", "TemperatureProfileID")
_PROFILE_NAME = re.compile(r"[A-Za-z](\d{10})")  # such as M2020070001: the year, the month and a count
_NOT_PROFILES = ("minmax", "pptempincrement", "pdtempincrement", "pvtempincrement", "refcounty")


def _values(cells: list[str]) -> list[str]:
    """Older files have spaces between the values. A spreadsheet may have added empty cells."""
    values = [cell.strip() for cell in cells]
    while values and not values[-1]:
        values.pop()
    return values[0].split() if len(values) == 1 else values


def _is_profile(values: list[str]) -> bool:
    return len(values) > len(_KEYS) + 2 and values[0].isdecimal() and bool(_PROFILE_NAME.fullmatch(values[2]))


def met4moves_profiles(sheet: Sheet, context: Context) -> list[Sheet] | None:
    first = list(islice(sheet.rows, 1))
    sheet.rows = chain(first, sheet.rows)
    sample = next((values for _, cells in (*sheet.preamble, *first) if _is_profile(values := _values(cells))), None)
    if sample is None:
        return None
    headings = {plain(cell) for _, cells in (*sheet.preamble, (0, sheet.header)) for cell in cells}
    between = ["RefMinT", "RefMaxT"] if "refmint" in headings or len(sample) > len(_KEYS) + 1 + HOURS else ["RH"]
    header = [*_KEYS, *between, *(f"Temp{hour}" for hour in range(1, HOURS + 1))]

    lines: list[Line] = []
    for number, cells in chain(sheet.preamble, sheet.rows):
        values = _values(cells)
        if is_blank(cells) or is_comment(cells) or any(plain(value) in _NOT_PROFILES for value in values[:3]):
            continue
        if not lines and sum(map(is_number, values)) < HOURS / 2:
            sheet.read_log.passed_over["above the profiles"].append(number)
            continue
        if len(values) != len(header):
            raise EvapdbError(
                f"{sheet.origin}, row {number}: there are {len(values)} values, and a profile has {len(header)}: "
                f"{', '.join(header[:-HOURS])} and 24 temperatures. Correct the row."
            )
        lines.append((number, values))

    sheet = replace(sheet, header=header)
    if misnamed := next((line for line in lines if not _PROFILE_NAME.fullmatch(line[1][2])), None):
        raise sheet.fault(misnamed[0], 2, f"{misnamed[1][2]!r} is not a name such as M2020070001. Correct it.")
    hours = dict.fromkeys(range(len(header) - HOURS, len(header)), quantity("°F"))
    days = read_numbers(context, sheet, lines, hours).T.tolist()
    rows = [
        (number, [county, month, name[1:], str(hour), repr(temperature)])
        for (number, (county, month, name, *_)), day in zip(lines, days, strict=True)
        for hour, temperature in enumerate(day, 1)
    ]
    return [derived(sheet, "temperatureProfile", ["FIPS", "fuelMonthID", "profileID", "hourID", "temperature"], rows)]
