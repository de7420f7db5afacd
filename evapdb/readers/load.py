"""Load users' tables into a scenario: all of them, or none."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import combinations
from pathlib import Path
from typing import Any

from evapdb.calculators.day_types import OF_DATES
from evapdb.errors import EvapdbError
from evapdb.files import scratch_folder
from evapdb.readers import layouts
from evapdb.readers.converting import Context, NeedsFlag, NotAnInput, zone_on_record
from evapdb.readers.frames import Given
from evapdb.readers.headers import plain
from evapdb.readers.matching import Match, identify, known_columns, second_tables, table_of_name
from evapdb.readers.sheets import Sheet
from evapdb.readers.sources import Sources
from evapdb.readers.staging import stage_cells, whole_rows
from evapdb.readers.text import reading
from evapdb.readers.tidying import (
    add_absent_types,
    drop_placeholders,
    expand_class_0,
    modernise,
    settle_counties,
    settle_repeats,
)
from evapdb.readers.times import time_zone as named_zone
from evapdb.readers.unused_columns import refuse_rows_told_apart, review_unused_columns
from evapdb.readers.values import type_cells
from evapdb.readers.weather.records import stamps_in
from evapdb.readers.weather.temperatures import check_units
from evapdb.sqltext import (
    Connection,
    column,
    execute,
    literal,
    literals,
    names,
    quoted,
    scalar,
    sql_file,
    sql_template,
    transaction,
)
from evapdb.storage.catalog import TableSpec, read_catalog, table_named
from evapdb.storage.layers import WEATHER
from evapdb.storage.loaded_files import database_folder, is_same_origin, record_loaded_files, stored_path
from evapdb.storage.scenarios import open_scenario
from evapdb.text import shell_word

_NO_IM = "--no-im"

#: By flag: the file that it is for; a table that it is not for; the value which that has anyway; and what to do there.
_FLAGS = {
    "--energy-units": ("is MOVES's output of energy", "energyConsumption", "kJ", "put the unit in the heading"),
    "--time-zone": ("has times in UTC or with an offset", "zoneMonthHour", "", "give hourID in local standard time"),
    "--temperature-units": ("is a record of weather", "zoneMonthHour", "F", "write the heading as temperature (°C)"),
    "--station": ("is a record of weather that names its stations", "", "", ""),
}


@dataclass
class LoadReport:
    """What a load or an import did. ``str()`` gives it as the command prints it."""

    loaded: list[tuple[str, str, int]] = field(default_factory=list)  #: table, file and rows
    ignored: list[tuple[str, str]] = field(default_factory=list)  #: file and reason
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list, repr=False, compare=False)  #: those that rows were loaded from

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def __str__(self) -> str:
        width = max((len(table) for table, _, _ in self.loaded), default=0)
        lines = [f"Loaded  {table:{width}}  {rows:>9,} rows  from {origin}" for table, origin, rows in self.loaded]
        lines += [f"Ignored {origin}: {reason}" for origin, reason in self.ignored]
        return "\n".join(
            [*lines, *(f"Note: {text}" for text in self.notes), *(f"Warning: {text}" for text in self.warnings)]
        )


@dataclass(frozen=True)
class _Staged:
    spec: TableSpec
    origin: str
    table: str
    absent_types_are_zero: bool


def _with_iso_dates(sheet: Sheet, match: Match) -> Sheet:
    """A column of dates, however they were written. Those of a record of weather are ready."""
    index = match.columns.get("date")
    if index is None or sheet.is_weather_record:
        return sheet
    lines = list(whole_rows(sheet))
    for (_, cells), stamp in zip(lines, stamps_in(sheet, lines, index), strict=True):
        cells[index] = str(stamp.date())
    return replace(sheet, rows=iter(lines))


class _Loader:
    def __init__(self, context: Context, scratch: Path, skip: Sequence[str]) -> None:
        self.context, self.con, self.catalog = context, context.con, read_catalog(context.con)
        self.sources = Sources(scratch, layouts.VOCABULARY | known_columns(self.catalog), self._is_table, skip)
        self.report = LoadReport(ignored=self.sources.ignored)
        self.staged: list[_Staged] = []
        self.absent_types: list[tuple[TableSpec, str]] = []  #: the tables and origins in which no row means none
        #: The origins that are no file, such as a data frame's. One load's may be named like another's.
        self.unfiled = {_NO_IM}
        self.folder = database_folder(self.con)
        self.lasting: list[tuple[str, str, str]] = []  #: the table, origin and text of each warning that is kept

    def _is_table(self, name: str) -> bool:
        return table_of_name(self.catalog, name) is not None or plain(name) == "movesoutput"

    def _has_only_keys(self, spec: TableSpec, table: str) -> bool:
        """Whether it is a sheet of a template that was left as it came."""
        quantities = [column for column in spec.columns if column.type == "DOUBLE"]
        if "template" not in spec.traits or all(quantity.need == "no" for quantity in quantities):
            return False
        filled = f"coalesce({names(quantity.name for quantity in quantities)}) IS NOT NULL"
        return not scalar(self.con, f"SELECT bool_or({filled}) FROM {table}")

    def stage(self, sheet: Sheet) -> None:
        match = identify(sheet, self.catalog, sheet.county is not None)
        if isinstance(match, str):
            self.report.ignored.append((sheet.origin, match))
            return
        if len(self.context.counties) > 1 and not sheet.is_weather_record:
            raise EvapdbError(f"{sheet.origin}: only a record of weather serves several counties. Give one --county.")
        matches = [match, *second_tables(sheet, match, self.catalog, sheet.county is not None)]
        lines = list(sheet.rows) if len(matches) > 1 else None
        for pattern in matches:
            own = sheet if lines is None else replace(sheet, rows=iter(lines))
            self._stage_table(own, pattern, [index for other in matches for index in other.used])

    def _stage_table(self, sheet: Sheet, match: Match, used: Sequence[int | None]) -> None:
        """``used`` are the columns that this table or another reads."""
        spec, table = match.spec, f"staged_{len(self.staged)}"
        stage_cells(self.con, _with_iso_dates(sheet, match))
        review_unused_columns(self.con, sheet, match, used)
        if not type_cells(self.con, sheet, match, table):
            self.report.ignored.append(
                (
                    sheet.origin,
                    "no rows" + (". To say that there is no I/M, give --no-im" if spec.name == "imCoverage" else ""),
                )
            )
            return
        if self._has_only_keys(spec, table):
            self.report.ignored.append((sheet.origin, "its values are not filled in"))
            return
        self.report.ignored += drop_placeholders(self.con, spec, table, sheet.origin)
        settle_counties(self.con, spec, table, sheet.origin)
        refuse_rows_told_apart(self.con, sheet, match, table)
        self.report.notes += expand_class_0(self.con, spec, table, sheet.origin)
        for text in settle_repeats(self.con, spec, table, sheet.origin):
            sheet.read_log.warn(text)
        self.report.notes += modernise(self.con, spec, table, sheet.origin)
        if sheet.county and scalar(self.con, f"SELECT bool_or({spec.place} NOT IN (0, {sheet.county:d})) FROM {table}"):
            sheet.read_log.warn(f"{sheet.origin} names other counties than {sheet.county}, and its rows are for those.")
        if spec.county_column and not sheet.county and match.county is None and spec.county_column not in match.columns:
            sheet.read_log.note(f"{sheet.origin} names no county, so it serves every county that is run.")
        sheet.leave_out(*used)
        self.staged.append(_Staged(spec, sheet.origin, table, sheet.absent_types_are_zero))

    def _read_sheet(self, given: Sheet, *, is_named: bool) -> None:
        before = len(self.staged)
        try:
            with reading(given.origin):
                for sheet in layouts.converted(given, self.context):
                    self.stage(sheet)
        except NotAnInput as error:
            if is_named and isinstance(error, NeedsFlag):
                raise
            if is_named:
                raise EvapdbError(f"{error} Leave the file out, or give --skip.") from error
            self.report.ignored.append((given.origin, str(error).removeprefix(given.origin).strip(" ,.")))
        if len(self.staged) > before:
            self.report.ignored += given.ignored()
            self.report.notes += given.read_log.notes
            self.report.files += [given.path] if given.path else []
            self.lasting += [(self.staged[-1].spec.name, given.origin, text) for text in given.read_log.warnings]

    def read(self, given: Given, table: str | None, county: int | None) -> None:
        if given.table and table and given.table.lower() != table.lower():
            raise EvapdbError(f"{given.origin} is given as both {given.table} and {table}. Leave out table=.")
        table = given.table or table
        table = table and table_named(self.catalog, table).name
        is_path = isinstance(given.source, Path)
        if not is_path:
            self.unfiled.add(given.origin)
        for sheet in self.sources.of(given):
            sheet.table, sheet.county = table, county or sheet.county
            try:
                self._read_sheet(sheet, is_named=not is_path or sheet.path == given.source)
            except EvapdbError as error:
                self.sources.errors.append(error.message)

    def clashes(self) -> list[str]:
        """Two files that give the same county the same rows of a table, or VMT in two forms."""
        kinds: dict[str, list[_Staged]] = defaultdict(list)
        for staged in self.staged:
            kinds["VMT" if "VMT" in staged.spec.traits else staged.spec.name].append(staged)
        errors = []
        for files in (files for files in kinds.values() if len(files) > 1):
            places = {
                file: {
                    place
                    for (place,) in self.con.execute(f"SELECT DISTINCT {file.spec.place} FROM {file.table}").fetchall()
                }
                for file in files
            }
            for a, b in combinations(files, 2):
                if not (places[a] & places[b] or 0 in places[a] | places[b]):
                    continue
                columns = names(a.spec.group_within_county if a.spec is b.spec else ["yearID"]) or "1"
                if self.con.execute(
                    f"SELECT {columns} FROM {a.table} INTERSECT SELECT {columns} FROM {b.table} LIMIT 1"
                ).fetchall():
                    what = (
                        f"are two files for one table, {a.spec.name}"
                        if a.spec is b.spec
                        else f"give VMT in two forms, {a.spec.name} and {b.spec.name}"
                    )
                    name = b.origin.rpartition(", sheet ")[2].rpartition(", table ")[2]
                    errors.append(
                        f"{a.origin} and {b.origin} {what}. "
                        f"Leave one out, for example with --skip {shell_word(Path(name).name)}."
                    )
        return errors

    def stored_origin(self, origin: str) -> str:
        """Two files that were each loaded as pop.csv, from different folders, have different origins."""
        return origin if origin in self.unfiled else stored_path(Path(origin), self.folder)

    def _earlier_origins(self, scenario: str, staged: _Staged) -> list[str]:
        """Those under which the scenario has rows of this table from the same file."""
        query = f"SELECT DISTINCT origin FROM inputs.{staged.spec.name} WHERE layer = ? AND origin IS NOT NULL"
        earlier = [] if staged.origin in self.unfiled else column(execute(self.con, query, scenario))
        return [other for other in earlier if is_same_origin(other, self.stored_origin(staged.origin), self.folder)]

    def store(self, scenario: str, staged: _Staged) -> None:
        """The scenario's earlier rows give way, county by county: the same groups, the same file, and other forms of
        VMT.
        """
        spec, con = staged.spec, self.con
        origin, earlier = self.stored_origin(staged.origin), self._earlier_origins(scenario, staged)
        group = "".join(f", {quoted(name)}" for name in spec.group_within_county)
        parts = {"table": spec.name, "place": spec.place, "staged": staged.table, "group": group}

        def count_of(query: str, *values: object, **other_parts: str) -> int:
            return int(scalar(con, sql_template(f"load/{query}", **parts | other_parts), scenario, *values))

        gone = count_of("delete_replaced_rows", earlier=literals(earlier))
        for other in self.catalog.having("VMT") if "VMT" in spec.traits else ():
            if other != spec.name and (rows := count_of("delete_other_vmt", table=other)):
                self.report.notes.append(f"{spec.name} replaces the scenario's {rows:,} rows of {other}.")
        if gone:
            self.report.notes.append(f"{staged.origin} replaces {gone:,} rows of {spec.name} that the scenario had.")
        count = count_of("insert_staged_rows", origin)
        if hidden := count_of("counties_with_own_rows"):
            self.report.warnings.append(
                f"{hidden} of the scenario's counties have their own rows of {spec.name}, which win over "
                f"{staged.origin}. To replace a county's, load with --county."
            )
        if staged.absent_types_are_zero:
            self.absent_types.append((spec, origin))
        con.execute(f"DROP TABLE {staged.table}")
        count_of("delete_replaced_notes", origin)
        self.report.loaded.append((spec.name, staged.origin, count))


def _no_im(county: int | None) -> Sheet:
    """One program that is not in force, in every year. It replaces all the programs of earlier layers."""
    cells = {
        "polProcessID": 112,
        "countyID": county or "ALL",
        "yearID": "ALL",
        "sourceTypeID": 21,
        "fuelTypeID": 1,
        "IMProgramID": 0,
    }
    cells |= {
        "inspectFreq": 1,
        "testStandardsID": 41,
        "begModelYearID": 1950,
        "endModelYearID": 2060,
        "useIMyn": "N",
        "complianceFactor": 0,
    }
    return Sheet(_NO_IM, [], list(cells), iter([(1, [str(value) for value in cells.values()])]), table="imCoverage")


def _account_for_flags(given: Mapping[str, object], context: Context, report: LoadReport) -> None:
    """A flag that no file used stops the load, if it may have been meant for a table that was read without it."""
    for flag, (needs, table, typical, remedy) in _FLAGS.items():
        if not given[flag] or flag in context.flags_used:
            continue
        messages = f"{flag} does nothing, because no file {needs}."
        if given[flag] != typical and (origins := [origin for name, origin, _ in report.loaded if name == table]):
            raise EvapdbError(f"Nothing was loaded. {messages} For {origins[0]}, leave it out and {remedy}.")
        report.warnings.append(messages)


def load_tables(
    con: Connection,
    given: Sequence[Given],
    scenario: str | None,
    *,
    table: str | None = None,
    counties: Sequence[int] = (),
    over: str | None = None,
    scale: str | None = None,
    skip: Sequence[str] = (),
    no_im: bool = False,
    energy_units: str | None = None,
    time_zone: str | None = None,
    temperature_units: str | None = None,
    station: str | None = None,
    then: Callable[[LoadReport], None] | None = None,
) -> LoadReport:
    """Read every table before storing anything, so that all the unreadable cells are reported at once.

    Only weather can do without a ``scenario``.
    ``then`` is called before the load is committed. If it fails, nothing is loaded.
    """
    if not given and not no_im:
        raise EvapdbError("There is nothing to load. Name files, folders, zips or workbooks.")
    if time_zone is not None:
        named_zone(time_zone)
    check_units(temperature_units)
    is_unnamed, scenario = scenario is None, WEATHER if scenario is None else scenario
    county = counties[0] if len(counties) == 1 else None
    with scratch_folder() as folder, transaction(con):
        open_scenario(con, scenario, over=over, scale=scale)
        con.execute(sql_file("load/numbers"))
        zones = cache(partial(zone_on_record, con, scenario))
        context = Context(con, energy_units, time_zone, zones, temperature_units, station, counties)
        loader = _Loader(context, folder, skip)
        for source in given:
            loader.read(source, table, county)
        if no_im:
            con.execute(
                f"DELETE FROM inputs.imCoverage WHERE layer = {literal(scenario)} AND "
                f"{'true' if county is None else f'countyID = {county:d}'}"
            )
            loader.stage(_no_im(county))
        errors = loader.sources.errors + loader.clashes()
        errors += [
            f"--skip {name!r} matches no file or sheet. Check its spelling."
            for name in skip
            if name not in loader.sources.skips_used
        ]
        if is_unnamed and (others := [staged for staged in loader.staged if staged.spec.name not in OF_DATES]):
            errors.append(f"{others[0].origin} is {others[0].spec.name}. Name a scenario for it, with --scenario.")
        if not errors and not loader.staged:
            errors = [
                "No table was found.",
                *(f"{origin}: {reason}." for origin, reason in loader.report.ignored),
            ]
            errors.append(
                "Name a file for its MOVES table, or give --table. `evapdb export --template` shows the columns."
            )
        if errors:
            raise EvapdbError("\n".join(["Nothing was loaded.", *errors]))
        for staged in loader.staged:
            loader.store(scenario, staged)
        for spec, origin in loader.absent_types:
            loader.report.notes += add_absent_types(con, spec, scenario, origin)
        record_loaded_files(con, [*loader.report.files, *loader.sources.archives])
        for name, origin, message in loader.lasting:
            row = [scenario, name, loader.stored_origin(origin), message]
            execute(con, "INSERT INTO loadNote SELECT ?, ?, ?, ? EXCEPT FROM loadNote", *row)
            loader.report.warnings.append(message)
        flags = {"--energy-units": energy_units, "--time-zone": time_zone, "--station": station}
        _account_for_flags(flags | {"--temperature-units": temperature_units}, context, loader.report)
        if then is not None:
            then(loader.report)
    return loader.report
