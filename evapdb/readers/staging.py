"""From a sheet's rows to the temporary table ``cells``, refusing the rows whose values have slipped a column."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import duckdb
import numpy as np

from evapdb.errors import EvapdbError
from evapdb.readers.headers import Line
from evapdb.readers.sheets import Sheet, column_letters
from evapdb.sqltext import Connection, literal, register, sql_template

_BLOCK_CELLS = 200_000
COMMAS_IN_NUMBERS = "If numbers have commas in them, save the file with semicolons, or without those commas."


def read_cells(con: Connection, path: Path, width: int, origin: str) -> None:
    """Make the temporary table ``cells`` from the rows of a dump: ``line``, then ``c0``, ``c1`` and so on."""
    columns = ", ".join(f"'c{index}': 'VARCHAR'" for index in range(width))
    try:
        con.execute(sql_template("load/dumped_cells", path=literal(str(path)), columns=columns))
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
    named = max(index for index, name in enumerate(sheet.header) if name) + 1
    unnamed = [index for index, name in enumerate(sheet.header) if not name]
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
        for index in unnamed:
            if cells[index].strip():
                sheet.read_log.unused_columns[f"{column_letters(index)} (no heading)"] = None
        yield number, cells


def stage_cells(con: Connection, sheet: Sheet) -> None:
    """Make ``cells`` from a sheet's rows."""
    names, rows = [f"c{index}" for index in range(len(sheet.header))], whole_rows(sheet)
    con.execute(f"CREATE OR REPLACE TEMP TABLE cells (line BIGINT, {', '.join(f'{name} VARCHAR' for name in names)})")
    while True:
        numbers: list[int] = []
        cells: list[str] = []
        for number, row in islice(rows, _BLOCK_CELLS // len(names)):
            numbers.append(number)
            cells += row
        if not numbers:
            return
        columns = np.array(cells, dtype=object).reshape(len(numbers), -1).T.copy()
        register(con, "block", {"line": np.array(numbers), **dict(zip(names, columns, strict=True))})
        con.execute("INSERT INTO cells FROM block")
        con.unregister("block")
