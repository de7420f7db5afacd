"""Writing query results as CSV, XLSX or Parquet. A file appears whole, or not at all."""

import math
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from evapdb.errors import EvapdbError
from evapdb.files import INSTRUCTIONS, replacing, scratch_folder
from evapdb.sqltext import Connection, scalar
from evapdb.storage.loaded_files import loaded_files
from evapdb.storage.queries import explaining_errors, run_query
from evapdb.text import column_names, records, write_csv

FORMATS = ("csv", "xlsx", "parquet")
_EXCEL_ROWS = 1_048_576
_INSTRUCTIONS_WIDTHS = (28, 30, 120)


def workbook_cell(sheet: Any, value: Any, *, styled: bool = False) -> Any:
    """Text stays text even if it starts with =, and numbers keep all their digits.

    A plain value stands for its own cell, unless that is to be ``styled``.
    """
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if value is None or isinstance(value, bool) or (isinstance(value, int) and abs(value) < 10**15):
        return WriteOnlyCell(sheet, value) if styled else value
    is_number = isinstance(value, int | float) or type(value).__name__ == "Decimal"
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value)))
    cell.data_type = "n" if is_number and math.isfinite(value) else "s"
    return cell


def _write_workbook(con: Connection, queries: Mapping[str, str], path: Path) -> dict[str, int]:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book, counts = Workbook(write_only=True), {}
    try:
        for name, query in queries.items():
            sheet, cursor = book.create_sheet(name[:31]), run_query(con, query)
            sheet.freeze_panes = "A2"
            for index, column in enumerate(column_names(cursor), 1):
                width = _INSTRUCTIONS_WIDTHS[index - 1] if name == INSTRUCTIONS else max(len(column) + 3, 10)
                sheet.column_dimensions[get_column_letter(index)].width = width
            sheet.append([workbook_cell(sheet, column) for column in column_names(cursor)])
            counts[name] = 0
            for counts[name], row in enumerate(records(cursor), 1):
                if counts[name] >= _EXCEL_ROWS:
                    raise EvapdbError(
                        f"{name} has more rows than a sheet holds, {_EXCEL_ROWS:,}. Export it as CSV or Parquet."
                    )
                sheet.append([workbook_cell(sheet, value) for value in row])
    finally:
        book.save(path)  # which also closes the sheets' own temporary files
    return counts


def _write_one(con: Connection, query: str, path: Path, kind: str) -> int:
    if kind == "parquet":
        with scratch_folder() as folder, explaining_errors():  # the only folder that the connection can write to
            con.sql(query).write_parquet(str(folder / "rows.parquet"))
            count = scalar(con, "SELECT count(*) FROM read_parquet(?)", str(folder / "rows.parquet"))
            shutil.move(folder / "rows.parquet", path)
        return int(count)
    cursor = run_query(con, query)
    with path.open("w", encoding="utf-8-sig", newline="") as file:  # with the mark that tells Excel the encoding
        return write_csv(file, column_names(cursor), records(cursor))


def format_of(path: Path, chosen: str | None) -> str:
    return chosen or (path.suffix.lower()[1:] if path.suffix and not path.is_dir() else "csv")


def write_tables(
    con: Connection,
    queries: Mapping[str, str],
    path: Path,
    kind: str | None = None,
    *,
    inputs: Iterable[Path] = (),
    is_template: bool = False,
) -> dict[str, int]:
    """Write named queries to a workbook, to one file, or to a folder with a file each. Returns their row counts."""
    suffix, kind = path.suffix.lower()[1:], format_of(path, kind)
    if kind not in FORMATS:
        raise EvapdbError(
            f"{path} is not a format that evapdb writes. End the name in .csv, .xlsx or .parquet, or give a folder."
        )
    if suffix in FORMATS and suffix != kind:
        raise EvapdbError(f"The name {path} and the format {kind} disagree. Change one.")
    if suffix == kind != "xlsx" and len(queries) > 1:
        raise EvapdbError(f"{len(queries)} tables cannot go in one {kind} file. Give a folder or an .xlsx file.")
    targets = (
        {path: dict(queries)}
        if suffix == kind
        else {path / f"{name}.{kind}": {name: query} for name, query in queries.items()}
    )
    counts: dict[str, int] = {}
    folder = None if suffix == kind else path
    with replacing([*loaded_files(con), *inputs], folder=folder, is_template=is_template) as spare_for:
        for target, held in targets.items():
            spare = spare_for(target)
            counts |= (
                _write_workbook(con, held, spare)
                if kind == "xlsx"
                else {name: _write_one(con, query, spare, kind) for name, query in held.items()}
            )
    return counts
