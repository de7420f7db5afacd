"""The sheets of an XLSX, XLS or ODS file, with each cell as text that says what its user sees."""

import datetime
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import click

from evapdb.errors import EvapdbError
from evapdb.readers import limits
from evapdb.readers.cell_marks import Marked, Marks, Ods, Place, Xls, Xlsx
from evapdb.readers.headers import Vocabulary
from evapdb.readers.sheets import Sheet, is_blank, names_as_remarks, with_header
from evapdb.readers.text import reading
from evapdb.text import spans

Grid = list[list[str]]


def _text(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    if isinstance(value, datetime.timedelta):
        return f"{value // datetime.timedelta(hours=1)}:{value.seconds // 60 % 60:02}:{value.seconds % 60:02}"
    return "" if value is None else str(value)


def _formatted(text: str, meaning: str) -> str:
    if meaning == "%":
        return f"{Decimal(text).scaleb(2):f}%"
    return text.zfill(len(meaning)) if meaning.startswith("0") else text + meaning


def _grid(values: list[list[Any]], marks: Marks) -> Grid:
    grid = [[_text(value) for value in row] for row in values]
    for (row, column), meaning in marks.formats.items():
        if row < len(grid) and column < len(grid[row]) and type(values[row][column]) in (int, float):
            grid[row][column] = _formatted(grid[row][column], meaning)
    for (row, column), error in marks.errors.items():
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = error
    return grid


def _fill_merged(grid: Grid, ranges: list[tuple[Place, Place]]) -> list[Place]:
    """Give a cell that is merged over several rows to each row that has other values. Returns the cells filled."""
    filled = []
    for (first, column), (last, _) in ranges:
        for row in range(first + 1, min(last + 1, len(grid))):
            if column < len(grid[row]) and grid[first][column] and not is_blank(grid[row]):
                grid[row][column] = grid[first][column]
                filled.append((row, column))
    return filled


def _sheet(sheet: Sheet, cells: Any, marks: Marks, known: Vocabulary) -> Sheet:
    grid = _grid(cells.to_python(skip_empty_area=False), marks)
    filled = _fill_merged(grid, cells.merged_cell_ranges if marks.merged is None else marks.merged)
    with_header(sheet, enumerate(grid, 1), known)
    for row, column in sorted(filled, reverse=True):
        if column < len(sheet.header) and grid[row][column][:1].isdigit():
            sheet.merged[sheet.header[column]] = row + 1
    if hidden := [row + 1 for row in marks.hidden_rows if row < len(grid) and not is_blank(grid[row])]:
        sheet.read_log.note(f"{sheet.origin}: rows {spans(hidden)} are hidden or filtered out, and are read too.")
    return sheet


def _marked(path: Path, origin: str, stack: ExitStack) -> Marked:
    if path.suffix.lower() == ".xls":
        return Xls(path)
    archive = stack.enter_context(zipfile.ZipFile(path))
    limits.check_workbook(origin, archive)
    if "content.xml" in archive.namelist():
        return Ods(archive)
    if "xl/workbook.bin" in archive.namelist():
        raise EvapdbError(f"{origin} is a binary workbook, whose number formats cannot be read. Save it as .xlsx.")
    return Xlsx(archive)


def workbook_sheets(path: Path, origin: str, known: Vocabulary, wanted: Callable[[str, bool], bool]) -> Iterator[Sheet]:
    """The sheets that are ``wanted``, which is given each one's name and whether it is hidden."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
    from xlrd import XLRDError

    try:
        with reading(origin), ExitStack() as stack:
            limits.check_size(path, limits.MAX_WORKBOOK_BYTES)
            marked = _marked(path, origin, stack)
            book = CalamineWorkbook.from_filelike(stack.enter_context(path.open("rb")))
            sheets = [metadata for metadata in book.sheets_metadata if metadata.typ == SheetTypeEnum.WorkSheet]
            for each in sheets:
                if wanted(each.name, each.visible != SheetVisibleEnum.Visible):
                    names = [each.name, click.format_filename(path.stem)] if len(sheets) == 1 else [each.name]
                    sheet = Sheet(
                        f"{origin}, sheet {each.name}",
                        names,
                        path=path,
                        remarks=names_as_remarks(each.name, click.format_filename(path.stem)),
                    )
                    marks = marked.marks(each.name, sheet.origin)
                    cells = book.get_sheet_by_name(each.name, load_merged_cells=marks.merged is None)
                    yield _sheet(sheet, cells, marks, known)
    except (CalamineError, XLRDError, ParseError, KeyError) as error:
        raise EvapdbError(
            f"{origin} cannot be read as a workbook ({error}). Save it again from Excel, with no password, "
            "or rename it if it is of another kind."
        ) from error
