"""One table as a user saved it, whatever the format, with an account of every row that is not read."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from evapdb.errors import EvapdbError
from evapdb.readers import headers
from evapdb.readers.headers import Line, Vocabulary, plain
from evapdb.text import spans

TITLE_ROWS = 100
COMMENT_MARKS = ("#", "--", "//")
#: What a spreadsheet shows for a formula that failed, in any language, or for a number too wide for its column.
SPREADSHEET_ERROR = r"#[A-Z¡¿Ü/0_]+[!?]|#N/[ABD]|#NV|###+|Err:\d+"
#: What a cell is read as if it holds a formula that has never been calculated.
UNCALCULATED = "#UNCALCULATED!"
_NOTE_MARK = re.compile(r"(notes?|sources?|footnotes?|units?)\s*(\d?\s*[:=–-]|$)|[*†‡¹²³]|[(\[]?\w[.)\]]\s+\D", re.I)
_MAX_WORDS_IN_NAME = 4
_PADDING = " \t\xa0\x1a\0\ufeff"


@dataclass
class ReadLog:
    """What the user should be told of one sheet. The sheets that are made from it share it."""

    passed_over: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))  #: rows, by the reason
    unused_columns: dict[str, None] = field(default_factory=dict)
    used_columns: set[str] = field(default_factory=set)  #: read by a converter, though the table has no such column
    resembles: str = ""  #: what it was nearly read as, which is an error if it is no table either
    notes: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)  #: these stay with the scenario

    def note(self, text: str) -> None:
        self.notes[text] = None

    def warn(self, text: str) -> None:
        self.warnings[text] = None


class Remark(NamedTuple):
    """Text that a sheet has beside its table."""

    where: str  #: such as "row 1"
    text: str
    is_title: bool = False


@dataclass
class Sheet:
    origin: str  #: what messages call it
    names: list[str]  #: what it may be named for: the sheet, then the file
    header: list[str] = field(default_factory=list)  #: empty if none was found
    rows: Iterator[Line] = field(default_factory=lambda: iter(()))
    delimiter: str = ""  #: empty if numbers were stored as numbers
    preamble: list[Line] = field(default_factory=list)  #: what came before the header
    table: str | None = None  #: the table that it is known to be
    county: int | None = None  #: the county that it is known to be for
    named_exactly: bool = False  #: its name is a table's name, so its columns are no guide
    is_weather_record: bool = False  #: it was made from one, and so can serve several counties
    absent_types_are_zero: bool = False  #: a source type with no row has no vehicles or miles
    path: Path | None = None
    #: Its names, titles, comments and footnotes, which may give a unit. Footnotes are added as the rows are read.
    remarks: list[Remark] = field(default_factory=list)
    data_above_header: int | None = None  #: the first such row
    merged: dict[str, int] = field(default_factory=dict)  #: by heading: a row whose cell is merged with the one above
    read_log: ReadLog = field(default_factory=ReadLog)

    def column(self, *names: str) -> int | None:
        """The position of the first of these columns that the header has."""
        header = [plain(name) for name in self.header]
        return next((header.index(plain(name)) for name in names if plain(name) in header), None)

    def fault(self, row: int, index: int, message: str) -> EvapdbError:
        return EvapdbError(f"{self.origin}, row {row}, column {self.header[index]}: {message}")

    def leave_out(self, *used: int | None) -> None:
        """Record that the other columns are not read."""
        self.read_log.unused_columns |= {
            name: None for index, name in enumerate(self.header) if name and index not in used
        }

    def ignored(self) -> list[tuple[str, str]]:
        """The rows and columns that were not read, each with the reason."""
        result = [
            (f"row{'s' if len(rows) > 1 else ''} {spans(rows)} of {self.origin}", reason)
            for reason, rows in self.read_log.passed_over.items()
        ]
        if columns := [name for name in self.read_log.unused_columns if name not in self.read_log.used_columns]:
            result.append(
                (f"column{'s' if len(columns) > 1 else ''} {', '.join(columns)} of {self.origin}", "not used by evapdb")
            )
        return result


def names_as_remarks(*names: str) -> list[Remark]:
    """Those of a file and its sheet."""
    return [Remark("its name", name) for name in dict.fromkeys(names)]


def column_letters(index: int) -> str:
    """A column's position, from 0, as a spreadsheet labels it."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_at(reference: str) -> int:
    """The position, from 0, of the column in a reference such as AB or AB12."""
    number = 0
    for letter in reference.rstrip("0123456789"):
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def cell(line: Line, index: int | None) -> str:
    return line[1][index].strip() if index is not None and index < len(line[1]) else ""


def is_blank(cells: list[str]) -> bool:
    return not "".join(cells).strip(_PADDING)


def is_comment(cells: list[str]) -> bool:
    first = cells[0].strip() if cells else ""
    return first.startswith(COMMENT_MARKS) and not re.fullmatch(SPREADSHEET_ERROR, first)


def _is_named_with_a_mark(cells: list[str], header: list[str]) -> bool:
    """Whether a row that starts like a comment is a whole row, whose first value is a name such as #12."""
    return len(cells) == len(header) and not is_blank(cells[1:]) and bool(re.match(r"\s*(#|--|//)\w", cells[0]))


def _data(sheet: Sheet, lines: Iterator[Line], header_rows: list[list[str]], starts_with_text: bool) -> Iterator[Line]:
    for line in lines:
        number, cells = line
        if cells and cells[0][:1].isdigit():
            yield line
        elif is_blank(cells):
            continue
        elif [cells[0].lstrip("\ufeff"), *cells[1:]] in header_rows:
            sheet.read_log.passed_over["the header again"].append(number)
        elif not is_comment(cells):
            yield line
        elif starts_with_text and _is_named_with_a_mark(cells, sheet.header):
            sheet.read_log.note(
                f"{sheet.origin}: a whole row that starts with a mark such as # is read as data. "
                "To make it a comment, put a space after the mark."
            )
            yield line
        else:
            sheet.read_log.passed_over["a comment"].append(number)
            sheet.remarks.append(Remark(f"row {number}", _as_text(cells)))


def _as_text(cells: list[str]) -> str:
    return " ".join(" ".join(cells).split())


def _is_like_note(cells: list[str], *, opens_block: bool, has_gap: bool) -> bool:
    """Whether a row could be a note under the table. ``has_gap`` says that the row above it is empty."""
    given = [cell.strip() for cell in cells if cell.strip()]
    if _NOTE_MARK.match(given[0]):
        return True
    is_prose = len(given) == 1 and not headers.is_number(given[0]) and not re.fullmatch(SPREADSHEET_ERROR, given[0])
    is_sentence = len(given[0].split()) > _MAX_WORDS_IN_NAME
    has_numbers = any(map(headers.is_number, given))
    return (is_prose and (is_sentence or has_gap or not opens_block)) or (is_sentence and not has_numbers)


def _without_footnotes(sheet: Sheet, lines: Iterator[Line]) -> Iterator[Line]:
    """Rows that look like notes are held back. They are data after all if more data follows."""
    notes: list[Line] = []
    previous = None
    for line in lines:
        number, cells = line
        starts_with_number = cells[0].isdecimal()
        if (
            previous
            and not starts_with_number
            and _is_like_note(cells, opens_block=not notes, has_gap=number > previous + 1)
        ):
            notes.append(line)
        else:
            yield from notes
            yield line
            notes.clear()
        previous = number
    for number, cells in notes:
        sheet.read_log.passed_over["a note under the table"].append(number)
        sheet.remarks.append(Remark(f"row {number}", _as_text(cells)))


def _pass_over_titles(sheet: Sheet) -> None:
    named = sum(map(bool, sheet.header))
    for number, cells in sheet.preamble:
        if sum(map(headers.is_number, cells)) >= named and not is_comment(cells):
            sheet.data_above_header = sheet.data_above_header or number
        if not is_blank(cells):
            sheet.read_log.passed_over["above the header"].append(number)
            sheet.remarks.append(Remark(f"row {number}", _as_text(cells), is_title=not is_comment(cells)))


def with_header(sheet: Sheet, lines: Iterator[Line], known: Vocabulary) -> Sheet:
    """Find the header, of one row or several. Blank rows, comments and repeats of it are passed over."""
    top = list(islice(lines, TITLE_ROWS))
    uncommented = [(number, [] if is_comment(cells) else cells) for number, cells in top]
    index = headers.find_header(uncommented, known)
    if index is None:
        sheet.preamble, sheet.rows = top, lines
        return sheet
    first, end = index - (index > 0 and headers.heads_header(uncommented[index - 1][1])), index + 1
    while end < len(top) and top[end][1] != top[index][1] and headers.continues_header(top[end][1], known):
        end += 1
    header_rows = [cells for _, cells in top[first:end]]
    sheet.header, sheet.preamble = headers.headings(header_rows, known), top[:first]
    if len(header_rows) > 1:
        sheet.read_log.note(f"{sheet.origin}: rows {top[first][0]}-{top[end - 1][0]} are read as one header.")
    _pass_over_titles(sheet)
    starts_with_text = known.get(plain(sheet.header[0]), True)
    sheet.rows = _without_footnotes(sheet, _data(sheet, chain(top[end:], lines), header_rows, starts_with_text))
    return sheet
