"""Reading one table that is not stored, such as test results, with all the care that ``load`` takes."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from evapdb.errors import EvapdbError
from evapdb.files import scratch_folder
from evapdb.readers.county_column import COUNTY_COLUMNS, with_county_codes
from evapdb.readers.frames import Source, given_tables
from evapdb.readers.headers import plain
from evapdb.readers.matching import Match, match_columns, refuse_repeated_columns, spellings_of
from evapdb.readers.sheets import Sheet
from evapdb.readers.sources import Sources, kind_of
from evapdb.readers.staging import stage_cells
from evapdb.readers.text import reading
from evapdb.readers.values import type_cells
from evapdb.sqltext import SETTINGS, Connection, names, quoted, sql_file
from evapdb.storage.catalog import ColumnSpec, TableSpec

if TYPE_CHECKING:
    from pandas import DataFrame


class NoSuchTable(EvapdbError):
    """A source that can be read, but has no rows with the columns that were asked for."""


def column(
    name: str,
    kind: str = "DOUBLE",
    low: float | None = 0,
    high: float | None = None,
    *,
    unit: str = "",
    need: str = "always",
    allowed: tuple[str, ...] = (),
) -> ColumnSpec:
    """A column of such a table. ``need`` is as in the schema."""
    return ColumnSpec(name, kind, False, need, None if allowed else low, high, allowed, None, True, unit)


def _faults(con: Connection, spec: TableSpec, origin: str) -> list[str]:
    faults = []
    for column in spec.columns:
        name = quoted(column.name)
        tests = [f"{name} IS NULL"] if column.need == "always" else []
        tests += [f"NOT list_contains({list(column.allowed)}, {name}::VARCHAR)"] if column.allowed else []
        tests += [f"{name} {sign} {end}" for sign, end in (("<", column.low), (">", column.high)) if end is not None]
        wrong = con.execute(
            f"SELECT originRow, {name} FROM measured WHERE {' OR '.join(tests) or 'false'} ORDER BY 1 LIMIT 5"
        )
        faults += [
            f"{origin}, row {line}, column {column.name}: "
            f"{'the value is blank' if value is None else f'{value!r} is out of range'}. It must be {column.limits}."
            for line, value in wrong.fetchall()
        ]
    return faults


def read_table(
    source: Source,
    columns: tuple[ColumnSpec, ...],
    review: Callable[[Connection, Sheet, Match], None] = lambda *_: None,
    in_dump: str = "",
) -> "DataFrame":
    """The one sheet with these columns. The frame's index is the row in the file.

    Its ``attrs`` has its ``origin`` and ``path``, ``notes`` on what was converted or ignored, and ``warnings``.
    ``review`` can refuse the sheet for the text in the table ``cells``, before that is read. ``in_dump`` is the
    table's name in a SQL dump.
    """
    (given,) = given_tables(source)
    spec, origin = TableSpec("measurements", columns), given.origin
    required = [column.name for column in columns if column.is_required]
    with scratch_folder() as folder, duckdb.connect(config=dict(SETTINGS)) as con:
        con.execute(sql_file("load/numbers"))
        vocabulary = {plain(name): False for name in COUNTY_COLUMNS if spec.county_column}
        sources = Sources(
            folder,
            vocabulary | {plain(name): column.is_text for column in columns for name in spellings_of(column.name)},
            lambda name: name == in_dump.lower(),
        )
        found, lacking = [], required
        for sheet in sources.of(given):
            sheet = with_county_codes(sheet) if spec.county_column else sheet
            match = match_columns(sheet, spec)
            if spec.county_column and match.county is not None:  # under another name, such as FIPS
                match = replace(match, columns={"countyID": match.county} | match.columns)
            lacking = min(lacking, match.lacking, key=len)
            if match.lacking:
                sources.ignored.append((sheet.origin, f"it lacks the column {', '.join(match.lacking)}"))
                continue
            refuse_repeated_columns(sheet, match.used)
            with reading(sheet.origin):
                stage_cells(con, sheet)
            review(con, sheet, match)
            if not type_cells(con, sheet, replace(match, county=None), "measured"):
                continue
            sheet.leave_out(*match.columns.values())
            found.append(sheet)
            if len(found) > 1:
                raise EvapdbError(f"{found[0].origin} and {sheet.origin} both hold such a table. Give one.")
            faults = _faults(con, spec, sheet.origin)
            frame = con.execute(f"SELECT originRow, {names(spec.names)} FROM measured ORDER BY 1").df()
        if sources.errors or not found:
            if sources.errors:
                raise EvapdbError("\n".join(sources.errors))
            if (
                in_dump
                and isinstance(given.source, Path)
                and given.source.is_file()
                and kind_of(given.source) == "dump"
            ):
                raise NoSuchTable(f"{origin} has no rows of {in_dump}. Dump the database that MOVES wrote them to.")
            what = f"lacks the column {', '.join(lacking)}" if lacking else "has no rows"
            raise NoSuchTable(f"{origin} {what}. It needs {', '.join(required)}.")
        if faults:
            raise EvapdbError("\n".join(faults))
    frame = frame.set_index("originRow")
    (sheet,) = found
    ignored = [f"Ignored {what}: {why}." for what, why in (*sources.ignored, *sheet.ignored())]
    frame.attrs = {"origin": sheet.origin, "path": sheet.path, "warnings": list(sheet.read_log.warnings)}
    frame.attrs["notes"] = [*sheet.read_log.notes, *ignored]
    return frame


def refuse(frame: "DataFrame", wrong: object, name: str, message: str) -> None:
    """Stop at the first row where ``wrong`` holds."""
    if len(lines := frame.index[wrong]):
        raise EvapdbError(f"{frame.attrs['origin']}, row {lines[0]}, column {name}: {message}")
