"""Numbers, lists and tables as text: aligned for reading, or as CSV."""

import csv
import math
import os
import re
import shlex
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from types import SimpleNamespace
from typing import IO, TYPE_CHECKING, Any

from tabulate import tabulate

from evapdb.ids import DAY_NAMES, PROCESS_NAMES, pollutant_name
from evapdb.request import DEFAULT_FILE

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection as Connection
    from pandas import DataFrame

_FORMULA = re.compile(r"'*[-=+@\t\r]")


def records(cursor: "Connection") -> Iterator[tuple[Any, ...]]:
    """A result's rows, a batch in memory at a time."""
    return chain.from_iterable(iter(lambda: cursor.fetchmany(10_000), []))


def column_names(cursor: "Connection") -> list[str]:
    return [column[0] for column in cursor.description or ()]


def listing(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))


def in_a_row(words: Sequence[object]) -> str:
    """Such as "a, b and c"."""
    return f"{listing(words[:-1])} and {words[-1]}" if len(words) > 1 else listing(words)


def unbroken(values: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each run of whole numbers."""
    runs: list[tuple[int, int]] = []
    for value in sorted({int(value) for value in values}):
        first = runs.pop()[0] if runs and runs[-1][1] == value - 1 else value
        runs.append((first, value))
    return runs


def spans(values: Iterable[int], most: int = 8) -> str:
    """Whole numbers in brief, such as "1-3, 7"."""
    runs = unbroken(values)
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in runs[:most]) + (", ..." if len(runs) > most else "")


def named(frame: "DataFrame") -> "DataFrame":
    """Names in place of the IDs of day types, pollutants and processes."""
    names = {"dayID": DAY_NAMES.get, "pollutantID": pollutant_name, "processID": PROCESS_NAMES.get}
    known = {
        name: frame[name].map(lambda code, get=get: get(code) or str(code))
        for name, get in names.items()
        if name in frame
    }
    return frame.assign(**known).rename(columns={name: name.removesuffix("ID") for name in known})


def shell_word(value: object) -> str:
    """One argument of a command that is printed to be pasted, quoted so that no shell expands it.

    Double quotes serve every shell, but leave some characters alive. Single quotes serve all but Windows's cmd.
    """
    text = str(value)
    if re.fullmatch(r"[\w./:=-]+", text, re.ASCII):
        return text
    if not re.search(r'[$`"“”„!]|%.*%|\\$|\\\\', text):
        return f'"{text}"'
    if os.name == "nt":  # as PowerShell has it
        return "'" + re.sub("['‘’]", r"\g<0>\g<0>", text) + "'"
    return shlex.quote(text)


def db_flag(db: object) -> str:
    """What a suggested command needs in order to reach the same file."""
    return "" if str(db) == DEFAULT_FILE else f" --db {shell_word(db)}"


def figure(value: float, digits: int = 6) -> str:
    """A number to so many digits, without an exponent unless it is tiny."""
    if value == 0 or not math.isfinite(value) or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    text = f"{value:.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(value: float, digits: int = 3) -> str:
    """A number for a document, such as 12,345 or 4.70. No digit before the point is lost."""
    if value == 0 or not math.isfinite(value) or abs(value) < 1e-6:
        return f"{value:.{digits}g}"
    size = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{value:,.{max(digits - 1 - size, 0)}f}"


def aligned(header: Sequence[str], rows: Sequence[Sequence[Any]], *, null: str = "NULL", digits: int = 6) -> str:
    """Columns of numbers go to the right, and text to the left."""

    def shown(value: Any) -> str:
        text = null if value is None else figure(value, digits) if isinstance(value, float) else str(value)
        return re.sub(r"[\x00-\x1f\x7f]", " ", text)

    sides = [
        "right" if any(isinstance(row[index], int | float) for row in rows) else "left" for index in range(len(header))
    ]
    cells = [[shown(value) for value in row] for row in rows]
    return tabulate(cells, header, disable_numparse=True, colalign=sides if rows else None)


def write_csv(file: IO[str], header: Sequence[str], rows: Iterable[Sequence[Any]]) -> int:
    """Text that a spreadsheet would take for a formula gets an apostrophe, which ``load`` takes off again."""

    def guarded(row: Sequence[Any]) -> list[Any]:
        return [f"'{value}" if type(value) is str and _FORMULA.match(value) else value for value in row]

    # The writer quotes only those line breaks that are in its terminator.
    writer = csv.writer(SimpleNamespace(write=lambda line: file.write(line[:-2] + "\n")), lineterminator="\r\n")
    writer.writerow(guarded(header))
    return sum(1 for row in rows if writer.writerow(guarded(row)) is not None)
