"""What the converters of sheets share."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from evapdb.errors import EvapdbError
from evapdb.reading.sheets import Line, Sheet


@dataclass
class Context:
    """What the user said of a load, and what converting has to tell them."""

    energy_units: str | None = None
    #: table, origin and message; each is kept as a warning
    notes: list[tuple[str, str, str]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def cell(line: Line, at: int | None) -> str:
    return line[1][at].strip() if at is not None and at < len(line[1]) else ""


def number(sheet: Sheet, line: Line, at: int) -> float:
    """A plain number, with a decimal point or, if that cannot be a thousands mark, a decimal comma."""
    text = cell(line, at).replace("−", "-")
    try:
        value = float(text if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text) else text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise EvapdbError(
            f"{sheet.origin}, row {line[0]}, column {sheet.header[at]}: {text!r} is not a plain number. Correct it."
        )
    return value


def derived(sheet: Sheet, table: str, header: Sequence[str], rows: Iterator[Line] | Sequence[Line]) -> Sheet:
    return replace(sheet, header=list(header), rows=iter(rows), table=table, delimiter="")
