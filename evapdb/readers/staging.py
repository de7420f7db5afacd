"""From a sheet's rows to the temporary table ``cells``, refusing the rows whose values have slipped a column."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path

import duckdb

from evapdb.errors import EvapdbError
from evapdb.readers.headers import Line
from evapdb.readers.sheets import Sheet, column_letters
from evapdb.sqltext import Connection, literal

COMMAS_IN_NUMBERS = "If numbers have commas in them, save the file with semicolons, or without those commas."


def read_cells(con: Connection, path: Path, width: int, origin: str, *, numbered: bool) -> None:
    """Make the temporary table ``cells`` from one of our own CSV files: ``line``, then ``c0``, ``c1`` and so on."""
    columns = ["'line': 'BIGINT'"] * numbered + [f"'c{at}': 'VARCHAR'" for at in range(width)]
    try:
        con.execute(
            f"""CREATE OR REPLACE TEMP TABLE cells AS SELECT {"" if numbered else "row_number() OVER () AS line,"} *
                FROM read_csv(
                {literal(str(path))}, columns = {{{", ".join(columns)}}}, header = false, auto_detect = false, delim =
                    ',',
                quote = '''', escape = '''', nullstr = 'NULL', allow_quoted_nulls = false, new_line = '\\n')"""
        )
    except duckdb.InvalidInputException as error:
        detail = " ".join(line for line in str(error).splitlines()[:4] if not line.startswith("Possible"))[:300]
        raise EvapdbError(
            f"{origin}: a row does not have the table's {width} columns ({detail}). Dump it again."
        ) from error


def whole_rows(sheet: Sheet) -> Iterator[Line]:
    """A sheet's rows, each as wide as its header."""
    if sheet.data_above_header:
        raise EvapdbError(
            f"{sheet.origin}, row {sheet.data_above_header}: this looks like data, but is above the header. "
            "Move it below, or start it with # to make it a comment."
        )
    width = len(sheet.header)
    named = max(at for at, name in enumerate(sheet.header) if name) + 1
    unnamed = [at for at, name in enumerate(sheet.header) if not name]
    for number, cells in sheet.rows:
        # In a comma-separated file, a value under no name may be the second half of a number.
        beyond = cells[named:] if sheet.delimiter == "," else cells[width:]
        stray = "".join(beyond).strip(" \x1a")
        if sheet.delimiter and stray and (len(cells) > width or re.fullmatch(r"[\d.]+", stray)):
            raise EvapdbError(
                f"{sheet.origin}, row {number}: there are more values than column names, ending in {stray[:30]!r}. "
                f"{COMMAS_IN_NUMBERS}"
            )
        if sheet.delimiter and 1 < len(cells) < named:
            message = f"the row ends early. Give it all {named} values; a blank one still needs its delimiter."
            raise sheet.fault(number, len(cells), message)
        cells = cells if len(cells) == width else [*cells[:width], *[""] * (width - len(cells))]
        for at in unnamed:
            if cells[at].strip():
                sheet.account.unused_columns[f"{column_letters(at)} (no heading)"] = None
        yield number, cells


def stage_cells(con: Connection, sheet: Sheet, scratch: Path) -> None:
    """Make ``cells`` from a sheet's rows."""
    path = scratch / "cells.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quotechar="'", lineterminator="\n", quoting=csv.QUOTE_ALL)
        writer.writerows([number, *cells] for number, cells in whole_rows(sheet))
    read_cells(con, path, len(sheet.header), sheet.origin, numbered=True)
