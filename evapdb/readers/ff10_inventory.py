"""An FF10 inventory of emissions, such as the National Emissions Inventory's: tons by county, SCC and pollutant."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from evapdb.county_names import seed_rows
from evapdb.errors import EvapdbError
from evapdb.files import scratch_folder
from evapdb.readers.converting import Context, quantity, read_numbers
from evapdb.readers.frames import Source, given_tables
from evapdb.readers.headers import Line, plain
from evapdb.readers.sheets import Sheet, cell, is_comment
from evapdb.readers.sources import Sources, kind_of
from evapdb.readers.times import MONTH_NAMES
from evapdb.sqltext import SETTINGS, sql_file

#: By name: the position of each column that is read, in a file with no header.
_COLUMNS = {"region_cd": 1, "scc": 5, "poll": 7, "ann_value": 8, "calc_year": 17} | {
    f"{month}_value": at for at, month in enumerate(MONTH_NAMES, 20)
}
_COUNTY, _SCC, _POLLUTANT, _ANNUAL, _YEAR, _JANUARY = range(6)
_CODES = {_COUNTY: r"\d{4,6}", _SCC: r"\w{8,10}", _POLLUTANT: r"\w[\w.+-]*"}


@dataclass(frozen=True)
class Inventory:
    #: yearID, countyID, scc, pollutantID, mode (EVP, in EVP__VOC), annual, and the months by number, NaN if blank
    rows: pd.DataFrame
    descriptions: list[str]  #: its lines #DESC


def _pollutant_ids() -> dict[str, int]:
    return {row["NEIPollutantCode"].upper(): int(row["pollutantID"]) for row in seed_rows("built-in", "pollutant")}


def _comments(sheet: Sheet) -> str:
    return "\n".join(", ".join(cells).rstrip(", ") for _, cells in sheet.preamble if is_comment(cells))


def _is_inventory(sheet: Sheet) -> bool:
    kind = re.search(r"^#(?:FORMAT[\s=,]+)?(FF10_\w+)", _comments(sheet), re.I | re.M)
    if kind and re.search("ACTIVITY|DAILY|HOURLY|_POINT", kind[1], re.I):
        raise EvapdbError(f"{sheet.origin} is {kind[1]}. Give an annual inventory of road vehicles, FF10_ONROAD.")
    return bool(kind) or sheet.column("ann_value") is not None


def _on_road_lines(sheet: Sheet, counties: Collection[int], notes: list[str]) -> Iterator[Line]:
    """Those of evapdb's pollutants, and of these counties if there are any, in the order of ``_COLUMNS``."""
    is_by_name, known, others = sheet.column("ann_value") is not None, _pollutant_ids(), 0
    order = [sheet.column(name) if is_by_name else index for name, index in _COLUMNS.items()]
    for line in sheet.rows if is_by_name else chain(sheet.preamble, sheet.rows):
        is_title = sum(bool(text.strip()) for text in line[1]) < 2
        if is_title or is_comment(line[1]) or cell(line, 0).lower() == "country_cd":
            continue
        county, scc, code = (cell(line, index).removesuffix(".0") for index in order[:3])
        for index, text in enumerate((county, scc, code)):
            if not re.fullmatch(_CODES[index], text, re.ASCII):
                raise EvapdbError(
                    f"{sheet.origin}, row {line[0]}, column {list(_COLUMNS)[index]}: {text!r} is no code. "
                    "Correct it. If Excel has made a number of it, format the column as text."
                )
        if counties and int(county) not in counties:
            continue
        if not re.fullmatch(r"220\d{3}0[0-5]\d\d", scc):
            others += 1
        elif code.upper().rpartition("__")[2] in known:
            yield line[0], [county, scc, code, *(cell(line, index) for index in order[3:])]
    if others:
        notes.append(
            f"{others:,} rows of {sheet.origin} do not have the SCCs of MOVES's road vehicles, and are left out."
        )


def _rows(sheet: Sheet, lines: list[Line]) -> pd.DataFrame:
    stated, known = re.search(r"^#YEAR[\s=,]+(\d{4})", _comments(sheet), re.I | re.M), _pollutant_ids()
    sheet = replace(sheet, header=list(_COLUMNS), remarks=[])
    amounts = dict.fromkeys((_YEAR, _ANNUAL, *range(_JANUARY, len(_COLUMNS))), quantity("", may_be_blank=True))
    with duckdb.connect(config=dict(SETTINGS)) as con:
        con.execute(sql_file("load/numbers"))
        years, annual, *months = read_numbers(Context(con, None, None, lambda _: None), sheet, lines, amounts)
    years = np.full(len(lines), int(stated[1])) if stated else years
    for index, is_lacking in ((_YEAR, np.isnan(years)), (_ANNUAL, np.isnan([annual, *months]).all(axis=0))):
        if is_lacking.any():
            raise sheet.fault(lines[is_lacking.argmax()][0], index, "the value is blank. It must be a number.")
    modes, _, codes = zip(*(cell(line, _POLLUTANT).upper().rpartition("__") for line in lines), strict=True)
    rows = pd.DataFrame(
        {
            "yearID": years,
            "countyID": [int(cell(line, _COUNTY)) for line in lines],
            "scc": [int(cell(line, _SCC)) for line in lines],
            "pollutantID": [known[code] for code in codes],
            "mode": modes,
            "annual": np.where(np.isnan(annual), np.nansum(months, axis=0), annual),
        }
    )
    return rows.join(pd.DataFrame(dict(enumerate(months, 1))))


def read_inventory(source: Source, counties: Collection[int], notes: list[str]) -> Inventory | None:
    """None if it is not an FF10 file."""
    (given,) = given_tables(source)
    if isinstance(given.source, Path) and (given.source.is_dir() or kind_of(given.source) == "dump"):
        return None
    with scratch_folder() as scratch:
        for sheet in Sources(scratch, dict.fromkeys(map(plain, _COLUMNS), False), lambda _: False).of(given):
            if not _is_inventory(sheet):
                return None
            if not (lines := list(_on_road_lines(sheet, counties, notes))):
                where = " in the run's counties" if counties else ""
                raise EvapdbError(f"{sheet.origin} has no hydrocarbons or toxics of road vehicles{where}.")
            return Inventory(_rows(sheet, lines), re.findall(r"^#DESC[\s=,]+(.*)", _comments(sheet), re.M))
    return None
