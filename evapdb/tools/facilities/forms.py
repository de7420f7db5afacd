"""Workbooks: the finished forms, the blank template and the filled example."""

import csv
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from importlib.resources import files
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from evapdb.errors import EvapdbError
from evapdb.exports.files import workbook_cell
from evapdb.files import replacing
from evapdb.schema import metadata
from evapdb.tools.facilities.formulas import ZERO
from evapdb.tools.facilities.reports import SiteReport
from evapdb.tools.facilities.rules import SCHEDULE, SEASONS

Sheet = list[dict[str, Any]]
_PROCESS = ("processNumber", "description", "material", "tierCode", "stackID", *SEASONS, *SCHEDULE, "amount", "unit")
_CONTROL = ("capturePercent", "controlPercent", "controlID", "efficiencyCode")
_LINES = {
    "general": (
        *_PROCESS,
        "SCC",
        "basis",
        "fuelSulfur",
        "pollutant",
        "emissionFactor",
        "factorUnit",
        "conversion",
        "controlledFactor",
    ),
    "evaporative": ("formNumber", *_PROCESS, "pollutant", "emissionFactor", "offSitePounds"),
}
_WASTE = (
    "wasteStreamID",
    "pollutant",
    "wasteQuantity",
    "wasteContent",
    "streamPounds",
    "processNumber",
    "creditPounds",
)


def _save(
    path: Path, sheets: Mapping[str, tuple[Sequence[str], Sheet]], *, is_input: bool, inputs: Sequence[Path] = ()
) -> None:
    """An input workbook keeps the tables' names, explains each in a comment, and formats codes as text."""
    if path.suffix.lower() != ".xlsx":
        raise EvapdbError(f"{path} must end in .xlsx.")
    book = Workbook()
    book.remove(book.active)
    for name, (columns, rows) in sheets.items():
        sheet = book.create_sheet(name)
        sheet.append(columns if is_input else [_heading(column) for column in columns])
        for row in rows:
            values = (float(value) if isinstance(value, Decimal) else value for value in map(row.get, columns))
            sheet.append([workbook_cell(sheet, value) for value in values])
        for index, column in enumerate(columns, 1):
            cell, size = sheet.cell(1, index), sheet.column_dimensions[get_column_letter(index)]
            cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
            size.width = min(
                2 + max(10, len(column) * is_input, *(len(str(row.get(column) or "")) for row in rows)), 70
            )
            if is_input:
                declared = metadata.tables[f"inputs.{name}"].columns[column]
                choices = ", ".join(map(str, declared.info.get("allowed", ())))
                cell.comment = Comment(f"{declared.comment}. {choices}", "evapdb", height=120, width=300)
                if declared.type.python_type is str:
                    size.number_format = "@"
                    for line in range(len(rows)):
                        sheet.cell(line + 2, index).number_format = "@"
        sheet.freeze_panes = "A2"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    with replacing(inputs, is_template=is_input) as spare_for:
        book.save(spare_for(path))


def _heading(column: str) -> str:
    words = re.sub(r"(?<=[a-z])([A-Z])(?=[a-z])", lambda found: f" {found[1].lower()}", column)
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", words[0].upper() + words[1:])


def write_template(path: Path, *, filled: bool) -> None:
    """The input workbook: blank, or with the sample facility of the instructions."""
    sheets = {}
    for form in (table for table in metadata.tables.values() if "form" in table.info.get("traits", ())):
        name, declared = form.name, list(form.columns)[1:-3]  # less the columns of layering
        file, rows = files("evapdb.seed_data").joinpath("sample-facility", f"{name}.csv"), []
        if filled and file.is_file():
            lines = (line for line in file.read_text(encoding="utf-8").splitlines() if not line.startswith("#"))
            rows = [
                {column.name: column.type.python_type(row[column.name]) for column in declared if row.get(column.name)}
                for row in csv.DictReader(lines)
            ]
        sheets[name] = ([column.name for column in declared], rows)
    _save(path, sheets, is_input=True)


def _certification(report: SiteReport) -> Sheet:
    rows: Sheet = []
    for pollutant in metadata.tables["inputs.facilityFactor"].columns["pollutant"].info["allowed"]:
        lines = [line for line in report.calculation.lines if line.pollutant == pollutant]
        parts = {
            "processPounds": [line for line in lines if line.processNumber],
            "releasePounds": [line for line in lines if not line.processNumber],
            "totalPounds": lines,
            "billablePounds": [line for line in lines if line.isBillable],
        }
        rows.append(
            {"pollutant": pollutant} | {name: sum((x.pounds for x in part), ZERO) for name, part in parts.items()}
        )
    return rows


def _forms(report: SiteReport) -> dict[str, Sheet]:
    site, worked = report.site, report.calculation
    lines: dict[str, Sheet] = {form: [] for form in _LINES}
    for line in sorted((line for line in worked.lines if line.processNumber), key=lambda x: int(x.processNumber or 0)):
        process = worked.processes[str(line.processNumber)]
        (factor,) = (
            row
            for row in site.rows("facilityFactor", process, "processNumber")
            if (row["pollutant"], row["methodCode"]) == (line.pollutant, line.methodCode)
        )
        row = process | factor | vars(line)
        columns = (*_LINES[process["form"]], "methodCode", *_CONTROL, "pounds", "calculations")
        lines[process["form"]].append({name: row[name] for name in columns})
    business = site.forms["facility"][0]
    fee = {"billablePounds": report.billable_pounds, "billableTons": report.billable_tons}
    fee |= {"feePerTon": report.fee_per_ton, "feeDollars": report.fee, "certifiedBy": business["certifiedBy"]}  # type: ignore[dict-item]
    dropped = [
        {"processNumber": row["processNumber"], "status": "DELETE"}
        for row in site.forms["facilityProcess"]
        if row["status"]
    ]
    return {
        "Business": [business],
        "Stacks": [*site.forms["facilityStack"]],
        "Control Devices": [*site.forms["facilityControl"]],
        "General Process": lines["general"],
        "Evaporative Process": lines["evaporative"],
        "Dropped Processes": dropped,
        "Off-Site Recycling": [dict(zip(_WASTE, row, strict=True)) for row in worked.waste],
        "Certification": _certification(report),
        "Fee and Signature": [fee | {"signature": None, "date": None}],
        "Confidentiality": [*site.forms["facilityConfidential"]],
    }


def write_forms(path: Path, reports: Sequence[SiteReport], notes: Sequence[str], inputs: Sequence[Path]) -> None:
    """A sheet for each form that has rows. It may not replace one of the ``inputs``."""
    sheets: dict[str, Sheet] = {}
    for report in reports:
        keys = {"permitNumber": report.site.permit, "yearID": report.site.year}
        for name, rows in _forms(report).items():
            sheets.setdefault(name, []).extend(keys | row for row in rows)
    sheets["Notes"] = [{"note": text} for text in (*notes, "Keep the records behind this report for five years.")]
    _save(path, {name: (list(rows[0]), rows) for name, rows in sheets.items() if rows}, is_input=False, inputs=inputs)
