"""Finding a table's header among its first rows, and what each heading says: a name, and perhaps a unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from evapdb.units import is_unit

Line = tuple[int, list[str]]
#: The plain names of the columns that a reader looks for, and whether each holds text.
Vocabulary = Mapping[str, bool]

_BRACKETS = re.compile(r"(?<=\S)\s*[(\[](.*)[)\]]\s*$", re.S)
_NUMBER = re.compile(r"\s*[-+]?\.?\d[\d.,eE+-]*\s*")
_LONGEST_HEADING = 80
#: Names that say their own unit.
_WITH_UNIT = {"vkt": "VMT (km)", "hpmsbaseyearvkt": "HPMSBaseYearVMT (km)"} | dict.fromkeys(
    ("percent", "percentage", "pct"), "percent (%)"
)


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A table's or a column's name without case, spacing, punctuation or a unit in brackets."""
    return re.sub(r"[^a-z0-9]", "", _BRACKETS.sub("", name).lower())


def unit_of(heading: str) -> str:
    """What a heading has in brackets. A dash is no unit."""
    match = _BRACKETS.search(heading)
    return match[1].strip(" -–") if match else ""


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def _bracketed(heading: str, known: Vocabulary) -> str:
    """A heading with its unit in brackets, if it was written like ``VMT_km``, ``low °C`` or ``share %``."""
    heading = " ".join(unicodedata.normalize("NFKC", heading.replace("º", "°")).split())
    if len(heading) > _LONGEST_HEADING or unit_of(heading):
        return heading
    if plain(heading) in known and plain(heading) not in _WITH_UNIT:
        return f"{heading.replace('%', '').strip(' _,')} (%)" if "%" in heading else heading
    for gap in re.finditer(r"[\s_,/-]+|(?=°)|(?<=[a-z])(?=[A-Z])", heading):
        name, unit = heading[: gap.start()], heading[gap.end() :]
        if plain(name) in known and is_unit(unit.replace("_", " ")):
            return f"{name} ({unit.replace('_', ' ')})"
    return _WITH_UNIT.get(plain(heading), heading)


def names_known(cells: Sequence[str], known: Vocabulary) -> int:
    """How many known columns a row names."""
    return len({plain(_bracketed(cell, known)) for cell in cells if len(cell) < _LONGEST_HEADING} & known.keys())


def find_header(top: Sequence[Line], known: Vocabulary) -> int | None:
    """Which of a sheet's first rows is its header: the first that names two known columns, and is not like
    "Year, 2020, County, 4013".
    """
    naming = (index for index, (_, cells) in enumerate(top) if not all(map(is_number, cells[:2])))
    candidates = [index for index in naming if names_known(top[index][1], known) >= 2]
    return next(
        (index for index in candidates if not any(map(is_number, top[index][1]))), candidates[0] if candidates else None
    )


def _unit_alone(cell: str) -> str:
    text = cell.strip().strip("()[]")
    return text if text and is_unit(text) else ""


def continues_header(cells: Sequence[str], known: Vocabulary) -> bool:
    """Whether the row below a header is more of it: units, or the names under a heading that spans columns."""
    given = [cell for cell in cells if cell.strip()]
    return bool(given) and all(_unit_alone(cell) or names_known([cell], known) for cell in given)


def heads_header(cells: Sequence[str]) -> bool:
    """Whether the row above a header gives units to some of its columns. A title in the first column does not.

    Nor does a row that starts with a number, such as a station's, where PA is a state.
    """
    if cells and is_number(cells[0]):
        return False
    return any(_unit_alone(cell) or is_unit(unit_of(cell) or "none") for cell in cells[1:])


def headings(rows: Sequence[Sequence[str]], known: Vocabulary) -> list[str]:
    """One heading for each column of a header of one or more rows.

    The lowest known name wins. A unit holds for the names below it, as far to the right as its cell is the last.
    """
    width, result = max(map(len, rows)), []
    spanning = [""] * len(rows)
    for index in range(width):
        cells = [_bracketed(row[index], known) if index < len(row) else "" for row in rows]
        names = [cell for cell in cells if plain(cell) in known] or [cell for cell in cells if cell] or [""]
        name = names[-1]
        level = len(cells) - 1 - cells[::-1].index(name)
        spanning = [
            cell or (last if row < level else "") for row, (cell, last) in enumerate(zip(cells, spanning, strict=True))
        ]
        others = (cell for row, cell in enumerate(spanning) if row != level)
        unit = next(filter(None, (_unit_alone(cell) or _unit_alone(unit_of(cell)) for cell in others)), "")
        result.append(f"{name} ({unit})" if name and unit and not unit_of(name) else name)
    return result
