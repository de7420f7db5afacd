"""Rows of text from a delimited file, a workbook's sheet or a Parquet file, and where their header is."""

import csv
import datetime
import re
import zipfile
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

import duckdb

from evapdb.errors import EvapdbError
from evapdb.reading import limits
from evapdb.reading.text import open_text, reading

Line = tuple[int, list[str]]
_TITLE_ROWS = 100
_COMMENT = ("#", "--", "//")
DELIMITERS = ",;\t|"


def plain(name: str) -> str:
    """A table's or a column's name without case, spacing, punctuation or a unit in brackets."""
    return re.sub(r"[^a-z0-9]", "", re.sub(r"(?<=\w)\s*[(\[].*[)\]]\s*$", "", name).lower())


@dataclass
class Sheet:
    """One table as a user saved it."""

    origin: str  #: what messages call it
    names: list[str]  #: what it may be named for: the sheet, then the file
    header: list[str] = field(default_factory=list)  #: empty if none was found
    rows: Iterator[Line] = field(default_factory=lambda: iter(()))
    delimiter: str = ""  #: empty if numbers were stored as numbers
    preamble: list[Line] = field(default_factory=list)  #: what came before the header
    table: str | None = None  #: the table that it is known to be
    county: int | None = None  #: the county that it is known to be for
    named_exactly: bool = False  #: its name is a table's name, so its columns are no guide

    def column(self, *names: str) -> int | None:
        """The position of the first of these columns that the header has."""
        header = [plain(name) for name in self.header]
        return next((header.index(plain(name)) for name in names if plain(name) in header), None)


def _is_header(cells: list[str], known: Collection[str]) -> bool:
    return len({plain(cell) for cell in cells if len(cell) < 80} & set(known)) >= 2


def with_header(sheet: Sheet, lines: Iterator[Line], known: Collection[str]) -> Sheet:
    """Find the first row that names two known columns. Blank rows, comments and repeats of it are passed over."""
    for number, cells in islice(lines, _TITLE_ROWS):
        if cells and _is_header(cells, known) and not cells[0].lstrip().startswith(_COMMENT):
            sheet.header = [cell.strip() for cell in cells]
            sheet.rows = _data(lines, cells)
            return sheet
        sheet.preamble.append((number, cells))
    sheet.rows = lines
    return sheet


def _data(lines: Iterator[Line], header: list[str]) -> Iterator[Line]:
    for line in lines:
        cells = line[1]
        first = cells[0] if cells else ""
        if first[:1].isdigit():
            yield line
        elif "".join(cells).strip(" \t\xa0\x1a\0\ufeff") and [first.lstrip("\ufeff"), *cells[1:]] != header:
            first = first.lstrip()
            if not first.startswith(_COMMENT) or re.fullmatch(
                r"#(N/A|[A-Z/0]+[!?])|##+", first
            ):  # an Excel error is no comment
                yield line


def _lines(file: IO[str], origin: str) -> Iterator[str]:
    while line := file.readline(limits.MAX_LINE_CHARACTERS):
        if len(line) == limits.MAX_LINE_CHARACTERS:
            raise EvapdbError(
                f"{origin} has a line of more than {limits.MAX_LINE_CHARACTERS:,} characters, so it is not a table."
            )
        yield line


def _split(lines: Iterator[str], delimiter: str, origin: str) -> Iterator[Line]:
    # A comment's stray quote must not swallow the rows after it.
    lines = (line.replace('"', "") if line.startswith(_COMMENT) else line for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num > number + 20 and any(cell.count("\n") > 20 for cell in cells):
                raise csv.Error("a quote is not closed")
            yield number, cells
    except csv.Error as error:
        raise EvapdbError(f"{origin}, near row {number}: {error}. Look for a stray quotation mark there.") from error


def text_sheet(path: Path, origin: str, known: Collection[str]) -> Iterator[Sheet]:
    """A delimited file. The delimiter is the one that makes a header."""
    with open_text(path, origin) as file:
        lines = _lines(file, origin)
        top = list(islice(lines, _TITLE_ROWS))
        splits = (
            (each, next(csv.reader([line[:20_000].replace("\0", "")], delimiter=each), []))
            for line in top
            for each in DELIMITERS
            if not line.startswith(_COMMENT)
        )
        body = "".join(line for line in top if not line.startswith(_COMMENT))
        commonest = max((",", *DELIMITERS), key=body.count)  # for a file that is read by position
        delimiter = next((each for each, cells in splits if _is_header(cells, known)), commonest)
        sheet = Sheet(origin, [re.sub(r"(\.[a-z]{3}|\.gz)+$", "", path.name, flags=re.I)], delimiter=delimiter)
        yield with_header(sheet, _split(chain(top, lines), delimiter, origin), known)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, datetime.timedelta):
        return f"{value // datetime.timedelta(hours=1)}:{value.seconds // 60 % 60:02}:{value.seconds % 60:02}"
    return "" if value is None else str(value)


def workbook_sheets(
    path: Path, origin: str, known: Collection[str], only: Callable[[str], bool] = bool
) -> Iterator[Sheet]:
    """The sheets of an XLSX, XLS or ODS file."""
    from python_calamine import CalamineError, CalamineWorkbook

    with reading(origin):
        limits.check_size(path, limits.MAX_WORKBOOK_BYTES)
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                limits.check_workbook(origin, archive)
    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        for name in filter(only, book.sheet_names):
            grid = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            lines = ((number, [_cell(value) for value in row]) for number, row in enumerate(grid, 1))
            names = [name, path.stem] if len(book.sheet_names) == 1 else [name]
            yield with_header(Sheet(f"{origin}, sheet {name}", names), lines, known)
    except CalamineError as error:
        raise EvapdbError(
            f"{origin} cannot be read as a workbook ({error}). Save it again from Excel, with no password."
        ) from error


def parquet_sheet(path: Path, origin: str) -> Iterator[Sheet]:
    with duckdb.connect() as con:
        try:
            # DuckDB would take a bracket or a star in the path for a pattern.
            cursor = con.execute(
                "SELECT COLUMNS(*)::VARCHAR FROM read_parquet(?)", [re.sub(r"([\[*?])", r"[\1]", str(path))]
            )
        except duckdb.Error as error:
            raise EvapdbError(f"{origin} cannot be read as Parquet: {error}") from error
        records = chain.from_iterable(iter(lambda: cursor.fetchmany(10_000), []))
        rows = ((number, [cell or "" for cell in record]) for number, record in enumerate(records, 1))
        yield Sheet(origin, [path.stem], [column[0] for column in cursor.description], rows)
