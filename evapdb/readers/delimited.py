"""Rows from a text file with commas, semicolons, tabs or bars between its values, and from a Parquet file."""

import csv
import glob
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import IO

import click
import duckdb

from evapdb.errors import EvapdbError
from evapdb.readers import limits
from evapdb.readers.headers import Line, Vocabulary, headings, names_known
from evapdb.readers.sheets import COMMENT_MARKS, TITLE_ROWS, Sheet, names_as_remarks, with_header
from evapdb.readers.text import open_text, reading
from evapdb.sqltext import SETTINGS
from evapdb.text import column_names, records

DELIMITERS = ",;\t|"
#: A value that runs on for more lines than this has lost its closing quotation mark.
_MAX_LINES_IN_A_CELL = 20


#: How programs keep Excel from dropping a code's leading zeros: ="04013", perhaps quoted again.
_EXCEL_TEXT = re.compile(r'(?<![^,;|\t])(?P<quoted>")?="(?(quoted)")(?P<digits>\d+)"(?(quoted)"")(?![^,;|\t\r\n])')


def _lines(file: IO[str], origin: str) -> Iterator[str]:
    while line := file.readline(limits.MAX_LINE_CHARACTERS):
        if len(line) == limits.MAX_LINE_CHARACTERS:
            raise EvapdbError(
                f"{origin} has a line of more than {limits.MAX_LINE_CHARACTERS:,} characters, so it is not a table."
            )
        yield line


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a row's quoted text holds lines that are rows like it, and not just a note of several lines."""
    for text in cells:
        _, *later = text.split("\n")
        starts_alike = any(line[:1].isdigit() == cells[0][:1].isdigit() for line in later if line)
        if (starts_alike and text.count(delimiter) >= max(len(cells) - 1, 1)) or len(later) > _MAX_LINES_IN_A_CELL:
            return True
    return False


def _split(lines: Iterator[str], delimiter: str, origin: str) -> Iterator[Line]:
    # A comment's stray quote must not swallow the rows after it.
    lines = (
        line.replace('"', "") if line.startswith(COMMENT_MARKS) and line.count('"') % 2 else line for line in lines
    )
    lines = (_EXCEL_TEXT.sub(r"\g<digits>", line) if '="' in line else line for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = lines_read = 0
    try:
        for number, cells in enumerate(reader, 1):
            if reader.line_num > lines_read + 1 and _swallows_rows(cells, delimiter):
                column = next(index for index, text in enumerate(cells, 1) if "\n" in text)
                raise EvapdbError(
                    f"{origin}, row {number}, column {column}: a quotation mark is not closed, so the rows after it "
                    "would be lost. Close it, or take it out."
                )
            lines_read = reader.line_num
            if len(cells) > limits.MAX_COLUMNS:  # Excel writes a delimiter for every cell that was ever formatted
                limits.check_table(
                    origin, columns=max((index for index, text in enumerate(cells, 1) if text), default=0)
                )
                del cells[limits.MAX_COLUMNS :]
            yield number, cells
    except csv.Error as error:
        raise EvapdbError(f"{origin}, near row {number}: {error}. Look for a stray quotation mark there.") from error


def _delimiter(top: list[str], known: Vocabulary) -> str:
    """The one that makes a header; or, for a file that is read by position, the commonest."""
    body = [line[:20_000].replace("\0", "") for line in top if not line.startswith(COMMENT_MARKS)]
    for line in body:
        for delimiter in DELIMITERS:
            if names_known(next(csv.reader([line], delimiter=delimiter), []), known) >= 2:
                return delimiter
    return max(DELIMITERS, key="".join(body).count)


def text_sheet(path: Path, origin: str, known: Vocabulary) -> Iterator[Sheet]:
    with open_text(path, origin) as file:
        limits.check_table(origin, sum(block.count("\n") for block in iter(lambda: file.read(1 << 20), "")))
        file.seek(0)
        lines = _lines(file, origin)
        top = list(islice(lines, TITLE_ROWS))
        name = re.sub(r"(\.[a-z]{3}|\.gz)+$", "", click.format_filename(path.name), flags=re.I)
        sheet = Sheet(origin, [name], delimiter=_delimiter(top, known), path=path, remarks=names_as_remarks(name))
        yield with_header(sheet, _split(chain(top, lines), sheet.delimiter, origin), known)


def parquet_sheet(path: Path, origin: str, known: Vocabulary) -> Iterator[Sheet]:
    with reading(origin), duckdb.connect(config=dict(SETTINGS)) as con:
        limits.check_size(path)
        try:
            table = con.read_parquet(glob.escape(click.format_filename(path)), hive_partitioning=False)
            limits.check_table(origin, columns=len(table.columns))
            limits.check_table(origin, rows=len(table))
            table.create_view("given")
            cursor = con.execute("SELECT COLUMNS(*)::VARCHAR FROM given")
        except duckdb.Error as error:
            raise EvapdbError(f"{origin} cannot be read as Parquet: {error}") from error
        rows = ((number, [cell or "" for cell in record]) for number, record in enumerate(records(cursor), 1))
        name, header = click.format_filename(path.stem), headings([column_names(cursor)], known)
        yield Sheet(origin, [name], header, rows, path=path, remarks=names_as_remarks(name))
