"""SMOKE's MCXREF and MFMREF: the reference county that stands for each county, and the fuel month for each month."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from evapdb.errors import EvapdbError
from evapdb.ids import COUNTY_CODES
from evapdb.readers.sheets import is_comment
from evapdb.readers.text import open_text

K = TypeVar("K")
Column = tuple[str, range]  #: what it holds, and its values

_FIPS, _MONTH = COUNTY_CODES, range(1, 13)
_IN_PARTS: list[Column] = [("country", range(1)), ("state", range(1, 100)), ("county", range(1, 1000))]
#: SMOKE's own layout, and a plainer one.
_MCXREF: list[list[Column]] = [_IN_PARTS * 2, [("county", _FIPS), ("reference county", _FIPS)]]
_MFMREF: list[list[Column]] = [[("reference county", _FIPS), ("fuel month", _MONTH), ("month", _MONTH)]]


def _check_headings(line: str, columns: Sequence[Column], where: str) -> None:
    """Columns go by position. Headings that show another order would give a wrong answer that looks right."""

    def marks(name: str) -> list[bool]:
        return [bool(re.search(pattern, name, re.I)) for pattern in ("ref|rep", "fuel")]

    headings, names = re.split(r"[,;|\t]", line), [name for name, _ in columns]
    found, wanted = [marks(heading) for heading in headings], [marks(name) for name in names]
    if found != wanted and sorted(found) == sorted(wanted):
        raise EvapdbError(f"{where}: the columns are in another order. Put them in this one: {', '.join(names)}.")


def _rows(path: Path, layouts: Sequence[Sequence[Column]]) -> Iterator[tuple[int, list[int]]]:
    """The number and the values of each row. Comments are passed over, and so are headings above the first row."""
    by_length, has_rows = {len(columns): columns for columns in layouts}, False
    with open_text(path, str(path)) as file:
        for number, line in enumerate(file, 1):
            cells = re.findall(r"[^\s,;|\"']+", line.partition("!")[0])
            if not cells or is_comment(cells):
                continue
            if not has_rows and sum(map(str.isdecimal, cells)) < len(cells) / 2:
                _check_headings(line, layouts[-1], f"{path}, row {number}")
                continue
            if len(cells) not in by_length:
                wanted = "; or ".join(", ".join(name for name, _ in columns) for columns in layouts)
                raise EvapdbError(f"{path}, row {number}: there are {len(cells)} values. Give {wanted}.")
            for index, (text, (name, values)) in enumerate(zip(cells, by_length[len(cells)], strict=True), 1):
                if not re.fullmatch(r"[0-9]{1,12}", text) or int(text) not in values:
                    raise EvapdbError(
                        f"{path}, row {number}, column {index}: the {name} cannot be {text!r}. "
                        f"Give a code from {values[0]} to {values[-1]}."
                    )
            has_rows = True
            yield number, [int(text) for text in cells]
    if not has_rows:
        raise EvapdbError(f"{path} has no rows of codes. Give a text or CSV file, as docs/smoke.md shows.")


def _assign(found: dict[K, int], key: K, value: int, fault: str) -> None:
    if found.setdefault(key, value) != value:
        raise EvapdbError(f"{fault} is given both {found[key]} and {value}. Keep one row.")


def read_mcxref(path: Path) -> dict[int, int]:
    """Each county's reference county."""
    result: dict[int, int] = {}
    for number, row in _rows(path, _MCXREF):
        county, reference = row if len(row) == 2 else (row[1] * 1000 + row[2], row[4] * 1000 + row[5])
        _assign(result, county, reference, f"{path}, row {number}: county {county}")
    return result


def read_mfmref(path: Path) -> dict[tuple[int, int], int]:
    """The fuel month of each reference county and month."""
    result: dict[tuple[int, int], int] = {}
    for number, (county, fuel_month, month) in _rows(path, _MFMREF):
        _assign(result, (county, month), fuel_month, f"{path}, row {number}: month {month} of county {county}")
    return result
