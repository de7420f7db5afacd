"""What a workbook knows of its cells beside their values: number formats, errors, formulas and hidden rows.

Calamine reads values quickly, but gives an error or an uncalculated formula as a blank, and 90 % as 0.9.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from io import BytesIO, StringIO
from itertools import product
from pathlib import Path
from typing import Any, Protocol
from xml.etree.ElementTree import Element, iterparse

from defusedxml.ElementTree import fromstring

from evapdb.readers.limits import check_sheet
from evapdb.readers.sheets import UNCALCULATED, column_at
from evapdb.units import is_unit

Place = tuple[int, int]  # row and column, from 0
#: The tag of a cell that is not empty, with a place for the pattern of its reference.
_XLSX_VALUE = rb'c [^>]*?\br="%b"(?:[^>]*[^/>])?>'
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


@dataclass
class Marks:
    """Of one sheet."""

    errors: dict[Place, str] = field(default_factory=dict)
    formats: dict[Place, str] = field(default_factory=dict)  #: those that change what a number means
    hidden_rows: list[int] = field(default_factory=list)
    merged: list[tuple[Place, Place]] | None = None  #: first and last cells, in a format whose merges Calamine lacks


class Marked(Protocol):
    def marks(self, sheet: str, origin: str) -> Marks:
        """It refuses a sheet that is too large, before Calamine reads it."""


def meaning_of_format(code: str) -> str:
    """% for a percentage; the zeros that pad a code such as 0730; a space and a unit that it shows; or nothing."""
    code = re.sub(r"\[[^]]*\]|[_*].", "", code).split(";")[0]
    literals = re.compile(r'"([^"]*)"|\\(.)')
    if "%" in literals.sub("", code):
        return "%"
    if re.fullmatch("00+", code):
        return code
    shown = "".join(quoted or escaped for quoted, escaped in literals.findall(code)).strip(" -")
    is_scaled = re.search(r"[0#],+(?![0#,])", literals.sub("", code))  # the cell holds ones, and shows thousands
    return f" {shown}" if shown and is_unit(shown) and not is_scaled else ""


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, self.book = archive, fromstring(archive.read("xl/workbook.xml"))
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        self.parts = {
            link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target"))).lstrip("/") for link in links
        }

    @cached_property
    def styles(self) -> dict[str, str]:
        """By number, the styles whose format has a meaning."""
        if "xl/styles.xml" not in self.archive.namelist():
            return {}
        root = fromstring(self.archive.read("xl/styles.xml"))
        codes = _BUILT_IN_FORMATS | {
            element.get("numFmtId"): element.get("formatCode") for element in root.iterfind("{*}numFmts/*")
        }
        meanings = (
            meaning_of_format(codes.get(element.get("numFmtId"), "")) for element in root.iterfind("{*}cellXfs/*")
        )
        return {str(number): meaning for number, meaning in enumerate(meanings) if meaning}

    @cached_property
    def is_uncalculated(self) -> bool:
        """Programs that cannot calculate save 0 for each formula, and ask Excel to work them out when it opens."""
        return any(element.get("fullCalcOnLoad") in ("1", "true") for element in self.book.iterfind("{*}calcPr"))

    def _error(self, cell: Element) -> str | None:
        value, kind = cell.findtext("{*}v"), cell.get("t")
        if kind == "e":
            return value or "#VALUE!"
        is_unsaved = (not value and kind not in ("str", "inlineStr")) or (value == "0" and self.is_uncalculated)
        return UNCALCULATED if is_unsaved and cell.find("{*}f") is not None else None

    def marks(self, sheet: str, origin: str) -> Marks:
        listed = (_attributes(element) for element in self.book.iterfind("{*}sheets/*"))
        xml = self.archive.read(next(self.parts[item["id"]] for item in listed if item["name"] == sheet))
        marks, letters = Marks(), re.findall(_XLSX_VALUE % (rb"([A-Z]+)\d+"), xml)
        if last := re.match(rb"(?s).*" + _XLSX_VALUE % rb"[A-Z]+(\d+)", xml):
            check_sheet(
                origin, int(last[1]), max(column_at(letter.decode()) for letter in set(letters)) + 1, len(letters)
            )
        telltales = [
            rb"t=.e.[ />]",
            rb"[<:]f[ />]",
            rb"hidden=.[1t]",
            *(b" s=.%b[^0-9]" % style.encode() for style in self.styles),
        ]
        if "0" not in self.styles and not any(re.search(telltale, xml) for telltale in telltales):
            return marks  # as most sheets do, without the time that it takes to parse them
        row = -1
        for _, element in iterparse(BytesIO(xml)):
            if _local(element.tag) != "row":
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            if element.get("hidden") in ("1", "true"):
                marks.hidden_rows.append(row)
            for cell in element:
                column = column_at(cell.get("r", "")) if "r" in cell.attrib else column + 1
                if error := self._error(cell):
                    marks.errors[row, column] = error
                elif meaning := self.styles.get(cell.get("s", "0")):
                    marks.formats[row, column] = meaning
            element.clear()
        return marks


class Xls:
    def __init__(self, path: Path) -> None:
        import xlrd

        self.book = xlrd.open_workbook(
            file_contents=path.read_bytes(), formatting_info=True, ragged_rows=True, logfile=StringIO()
        )
        codes = {key: number_format.format_str or "" for key, number_format in self.book.format_map.items()}
        self.styles = [meaning_of_format(codes.get(style.format_key, "")) for style in self.book.xf_list]

    def _cells(self, sheet: Any) -> Iterator[tuple[Place, Any]]:
        return (((row, column), cell) for row in range(sheet.nrows) for column, cell in enumerate(sheet.row(row)))

    def marks(self, sheet: str, origin: str) -> Marks:
        import xlrd

        cells = self.book.sheet_by_name(sheet)
        marks = Marks(hidden_rows=[row for row, facts in cells.rowinfo_map.items() if facts.hidden])
        filled = [(place, cell) for place, cell in self._cells(cells) if cell.value != ""]
        rows, columns = (max((place[index] + 1 for place, _ in filled), default=0) for index in (0, 1))
        check_sheet(origin, rows, columns, len(filled))
        for place, cell in filled:
            if cell.ctype == xlrd.XL_CELL_ERROR:
                marks.errors[place] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
            elif meaning := self.styles[cell.xf_index]:
                marks.formats[place] = meaning
        return marks


class Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.content = fromstring(archive.read("content.xml"))

    def _repeated(self, elements: Iterable[Element], count: str) -> Iterator[tuple[range, Element]]:
        """Each row or cell, with the places that it stands for."""
        first = 0
        for element in elements:
            places = range(first, first + int(_attributes(element).get(count, 1)))
            yield places, element
            first = places.stop

    def _mark(self, cell: Element) -> str:
        """Its error; % for a percentage; or nothing."""
        kinds = {value for name, value in cell.attrib.items() if _local(name) == "value-type"}
        if "error" in kinds:
            return "".join(cell.itertext()).strip() or "#VALUE!"
        if "formula" in _attributes(cell) and not kinds and not len(cell):
            return UNCALCULATED
        return "%" if "percentage" in kinds else ""

    def _merged(self, cells: Iterable[tuple[range, range, Element]]) -> list[tuple[Place, Place]]:
        """A merge ends above the next cell that shows a value, since pandas writes spans that are too long."""
        last_rows: dict[Place, int] = {}
        latest: dict[int, Place] = {}  # by column
        for rows, columns, cell in cells:
            facts = _attributes(cell)
            if _local(cell.tag) != "table-cell" or "value-type" not in facts:
                continue
            for column in columns:
                if above := latest.pop(column, None):
                    last_rows[above] = min(last_rows[above], rows.start - 1)
                if (span := int(facts.get("number-rows-spanned", 1))) > 1:
                    latest[column] = (rows.start, column)
                    last_rows[rows.start, column] = rows.start + span - 1
        return [((first, column), (last, column)) for (first, column), last in last_rows.items()]

    def marks(self, sheet: str, origin: str) -> Marks:
        table = next(
            element for element in self.content.iterfind(".//{*}table") if _attributes(element).get("name") == sheet
        )
        marks, cells = Marks(), []
        for rows, row in self._repeated(table.iterfind(".//{*}table-row"), "number-rows-repeated"):
            if _attributes(row).get("visibility", "visible") != "visible":
                marks.hidden_rows += rows
            cells += [(rows, columns, cell) for columns, cell in self._repeated(row, "number-columns-repeated")]
        filled = [(rows, columns) for rows, columns, cell in cells if len(cell) or "value-type" in _attributes(cell)]
        last_row, last_column = (max((place[index].stop for place in filled), default=0) for index in (0, 1))
        check_sheet(origin, last_row, last_column, len(filled))  # repeats are not counted, since they cost no bytes
        for rows, columns, cell in cells:
            if mark := self._mark(cell):
                (marks.formats if mark == "%" else marks.errors).update(dict.fromkeys(product(rows, columns), mark))
        marks.merged = self._merged(cells)
        return marks
