"""Sheets that read well on screen and on paper. Users' text stays text, and numbers keep all their digits."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from evapdb.exports.files import workbook_cell

_TITLE, _HEADING = Font("Calibri", 14, bold=True), Font("Calibri", 11, bold=True, color="FFFFFF")
_HEADING_FILL = PatternFill("solid", fgColor="1F4E79")
_RULE = Border(bottom=Side("thin", color="D9D9D9"))
_NUMBER_WIDTH, _UNSET_WIDTH, _WIDEST = 15, 9, 90  # in characters
_LINE_POINTS, _TALLEST_POINTS = 15, 409


def _is_quantity(column: "pd.Series[Any]") -> bool:
    """Whole numbers are labels, such as years and IDs."""
    return pd.api.types.is_float_dtype(column)


def _width(heading: str, column: "pd.Series[Any]") -> float:
    longest = max([*(len(str(value)) for value in column), min(len(heading), 12)])
    return _NUMBER_WIDTH if _is_quantity(column) else min(longest * 1.1 + 3, _WIDEST)


def _decimals(column: "pd.Series[float]") -> int:
    """Enough for four digits of the largest."""
    largest = column.abs().max()
    return max(3 - math.floor(math.log10(largest)), 0) if largest > 0 else 0


def _number_format(value: float, decimals: int) -> str:
    """The column's decimals, or as many more as it takes to show three digits."""
    if value:
        decimals = max(decimals, 2 - math.floor(math.log10(abs(value))))
    return "0.00E+00" if decimals > 7 else "#,##0" + (f".{'0' * decimals}" if decimals else "")


def _lines(text: object, width: float) -> int:
    return math.ceil(1.1 * len(str(text)) / width) if isinstance(text, str) else 1


class Book:
    def __init__(self, tidy: Callable[[str], str]) -> None:
        """``tidy`` is applied to all text."""
        self._book, self._tidy, self.counts = Workbook(write_only=True), tidy, dict[str, int]()

    def _cell(self, sheet: Any, value: Any, font: Font | None = None, align: str = "left") -> Any:
        cell = workbook_cell(sheet, self._tidy(value) if isinstance(value, str) else value, styled=True)
        cell.alignment = Alignment(align, "top", wrap_text=True)
        if font:
            cell.font = font
        return cell

    def _open(self, name: str, widths: Sequence[float]) -> Any:
        sheet = self._book.create_sheet(name)
        for index, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(index)].width = width
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.oddFooter.center.text = "&A, page &P of &N"
        return sheet

    def _write_text(self, sheet: Any, lines: Sequence[str], widths: Sequence[float]) -> None:
        """The first line is the title. Each spans the table, or the width of a page if that is more."""
        last = get_column_letter(len(widths) + max(math.ceil((_WIDEST - sum(widths)) / _UNSET_WIDTH), 0))
        for row, text in enumerate(lines, 1):
            font, scale = (_TITLE, 1.4) if row == 1 else (None, 1)
            sheet.merged_cells.add(f"A{row}:{last}{row}")
            sheet.row_dimensions[row].height = _LINE_POINTS * scale * _lines(text, max(sum(widths), _WIDEST) / scale)
            sheet.append([self._cell(sheet, text, font)])
        sheet.append([])

    def _write_table(self, sheet: Any, table: pd.DataFrame, widths: Sequence[float], top: int) -> None:
        columns = [column for _, column in table.items()]
        aligns = ["right" if _is_quantity(column) else "left" for column in columns]
        decimals = [_decimals(column) if _is_quantity(column) else 0 for column in columns]
        headings = [self._cell(sheet, text, _HEADING, align) for text, align in zip(table, aligns, strict=True)]
        for cell in headings:
            cell.fill = _HEADING_FILL
        sheet.row_dimensions[top].height = _LINE_POINTS * (max(map(_lines, table, widths)) + 1)  # and a filter's button
        sheet.append(headings)
        for row, values in enumerate(table.astype(object).where(table.notna(), None).to_numpy().tolist(), top + 1):
            cells = [self._cell(sheet, value, None, align) for value, align in zip(values, aligns, strict=True)]
            for cell, value, places in zip(cells, values, decimals, strict=True):
                cell.border = _RULE
                if isinstance(value, float):
                    cell.number_format = _number_format(value, places)
            if _WIDEST in widths:  # so its text is wrapped
                sheet.row_dimensions[row].height = min(_LINE_POINTS * max(map(_lines, values, widths)), _TALLEST_POINTS)
            sheet.append(cells)

    def sheet(self, name: str, title: str, notes: Sequence[str], table: pd.DataFrame, *, filters: bool = True) -> None:
        """A title, some lines of text, and a table."""
        widths, top = [_width(heading, column) for heading, column in table.items()], len(notes) + 3
        sheet = self._open(name, widths)
        sheet.print_title_rows = f"{top}:{top}"
        if filters:
            sheet.freeze_panes = f"A{top + 1}"
            sheet.auto_filter.ref = f"A{top}:{get_column_letter(len(widths))}{top + len(table)}"
        self._write_text(sheet, [title, *notes], widths)
        self._write_table(sheet, table, widths, top)
        self.counts[name] = len(table)

    def save(self, path: Path) -> None:
        self._book.save(path)
