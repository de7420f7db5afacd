"""Make EPA's default database the defaults: all of it that we use, or none."""

import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import click

from evapdb.errors import EvapdbError
from evapdb.files import scratch_folder
from evapdb.physics.equations import EquationError, parse_equation
from evapdb.readers import limits
from evapdb.readers.delimited import text_sheet
from evapdb.readers.dump import DumpTable, read_dump
from evapdb.readers.frames import Given, frame_sheet, is_frame
from evapdb.readers.headers import plain
from evapdb.readers.load import LoadReport
from evapdb.readers.matching import known_columns, match_columns, refuse_repeated_columns
from evapdb.readers.sheets import Sheet
from evapdb.readers.sources import kind_of, refuse_myisam
from evapdb.readers.staging import read_cells, stage_cells
from evapdb.readers.text import decoded, open_text, reading
from evapdb.readers.tidying import settle_repeats
from evapdb.readers.values import type_cells
from evapdb.sqltext import Connection, execute, literal, names, scalar, sql_file, sql_template, transaction
from evapdb.storage.catalog import TableSpec, read_catalog
from evapdb.storage.file import with_setting
from evapdb.storage.layers import IMPORTED
from evapdb.storage.loaded_files import record_loaded_files
from evapdb.storage.views import write_default_views

#: Most of a large table is exhaust. Only these processes' rows are kept.
_OUR_PROCESSES = "(11, 12, 13, 18, 19)"
_MEMORY_LIMIT = "500MB"


class _Importer:
    def __init__(self, con: Connection, scratch: Path, name: str) -> None:
        self.con, self.scratch, self.name = con, scratch, name
        self.catalog = read_catalog(con)
        self.wanted = {plain(spec.name): spec for spec in self.catalog.values() if spec.origin != "evapdb"}
        self.report = LoadReport()
        self.skipped: list[str] = []
        self.found: set[str] = set()

    def _store(self, spec: TableSpec, sheet: Sheet) -> None:
        """Store the table ``cells``."""
        match = match_columns(sheet, spec)
        if match.lacking:
            message = f"{sheet.origin} lacks the column {', '.join(match.lacking)}."
            if spec.origin == "MOVES":
                raise EvapdbError(f"{message} evapdb imports the default databases of MOVES3 to MOVES6.")
            self.found.discard(spec.name)
            self.report.warnings.append(f"{message} The built-in {spec.name} stays in force.")
            return
        refuse_repeated_columns(sheet, match.used)
        process = next(
            (name for name in ("polProcessID", "processID") if name in spec.keys and spec.name != "emissionProcess"),
            None,
        )
        only = (
            f"coalesce(TRY_CAST(c{match.columns[process]} AS INT) % 100 IN {_OUR_PROCESSES}, true)"
            if process
            else "true"
        )
        type_cells(self.con, sheet, match, "staged", only=only)
        self.report.notes += sheet.read_log.notes
        self.report.ignored += sheet.ignored()
        self.report.warnings += [*sheet.read_log.warnings, *settle_repeats(self.con, spec, "staged", sheet.origin)]
        rows = scalar(
            self.con,
            (
                f"INSERT INTO inputs.{spec.name} BY NAME SELECT '{IMPORTED}' AS layer, {names(spec.names)} FROM staged "
                f"ORDER BY {spec.place}, originRow"
            ),
        )
        self.report.loaded.append((spec.name, self.name, rows))

    def from_dump(self, tables: dict[str, DumpTable], skipped: list[str]) -> None:
        self.skipped += skipped
        self.found |= {self.wanted[name].name for name in tables}
        self.require_all()
        for name, table in tables.items():
            for columns, file in table.files.items():
                sheet = Sheet(f"{self.name}, table {name}", [name], list(columns))
                read_cells(self.con, file, len(columns), sheet.origin)
                file.unlink()
                self._store(self.wanted[name], sheet)

    def from_folder(self, folder: Path) -> None:
        files = [file for file in sorted(folder.rglob("*")) if file.is_file() and not file.name.startswith(".")]
        if any(file.suffix.lower() == ".myd" for file in files):
            raise refuse_myisam(self.name, folder.name)
        dumps = [file for file in files if file.name.lower().endswith((".sql", ".sql.gz"))]
        chosen: dict[str, Path] = {}
        others = []
        for file in files:
            if not file.name.lower().removesuffix(".gz").endswith((".csv", ".tsv", ".txt")):
                others.append((click.format_filename(file.relative_to(folder)), "not a CSV or text file"))
                continue
            name = plain(file.name.split(".")[0])
            if name in chosen:
                raise EvapdbError(f"{chosen[name]} and {file} are two files for one table. Remove one.")
            if name in self.wanted:
                chosen[name] = file
            else:
                self.skipped.append(name)
        if not chosen and len(dumps) == 1:
            return self.from_path(dumps[0])
        self.report.ignored += others
        return self._from_tables(
            {
                name: Given(file, f"{self.name}, file {click.format_filename(file.name)}")
                for name, file in chosen.items()
            }
        )

    def from_named(self, tables: Sequence[Given]) -> None:
        """Each is a data frame or a CSV file, given under its table's name."""
        named = {plain(table.table or ""): table for table in tables}
        self.skipped += named.keys() - self.wanted.keys()
        self._from_tables({name: value for name, value in named.items() if name in self.wanted})

    def _from_tables(self, chosen: Mapping[str, Given]) -> None:
        self.found |= {self.wanted[name].name for name in chosen}
        self.require_all()
        known = known_columns(self.catalog)
        for name, given in chosen.items():
            source, origin = given.source, given.origin
            self.report.files += [source] if isinstance(source, Path) else []
            for sheet in (
                [frame_sheet(source, origin, known)] if is_frame(source) else text_sheet(source, origin, known)
            ):
                if sheet.header:
                    stage_cells(self.con, sheet)
                    self._store(self.wanted[name], sheet)
                elif sheet.preamble:
                    raise EvapdbError(f"{sheet.origin} has no header row. Export it with its column names.")

    def from_path(self, path: Path) -> None:
        kind = "folder" if path.is_dir() else kind_of(path)
        if kind == "folder":
            return self.from_folder(path)
        self.report.files.append(path)
        if kind != "zip":
            with open_text(path, self.name) as stream:
                return self.from_dump(*read_dump(stream, self.name, self.wanted.__contains__, self.scratch))
        with reading(self.name), zipfile.ZipFile(path) as archive:
            limits.check_archive(self.name, archive)
            dumps = [
                name
                for name in archive.namelist()
                if name.lower().endswith(".sql") and not Path(name).name.startswith(".")
            ]
            if len(dumps) > 1:
                raise EvapdbError(
                    f"{self.name} holds several dumps: {', '.join(dumps)}. Unpack it, and name the default database."
                )
            if dumps:
                data = limits.read_expanded(self.name, archive.open(dumps[0]), path.stat().st_size)
                with decoded(data, self.name) as stream:
                    return self.from_dump(*read_dump(stream, self.name, self.wanted.__contains__, self.scratch))
            archive.extractall(self.scratch / "unpacked")
        return self.from_folder(self.scratch / "unpacked")

    def require_all(self, fault: str = "lacks the table") -> None:
        if missing := [
            spec.name for spec in self.wanted.values() if spec.origin == "MOVES" and spec.name not in self.found
        ]:
            county = " A county database goes to `evapdb load`." if len(missing) > 5 else ""
            raise EvapdbError(
                f"{self.name} {fault} {', '.join(missing)}. "
                f"Import a whole default database, from MOVES3 or later.{county}"
            )

    def equation_faults(self) -> Iterator[str]:
        for column in ("tvvEquation", "leakEquation"):
            query = sql_template("load/venting_equations", column=column, imported=IMPORTED)
            for text, key in self.con.execute(query).fetchall():
                try:
                    parse_equation(text)
                except EquationError as fault:
                    row = "regClassID {}, modelYearGroupID {}, ageGroupID {}".format(*key)
                    yield (
                        f"{self.name}, table cumTVVCoeffs, row with {row}, column {column}: the equation is refused: "
                        f"{fault}."
                    )


def import_defaults(con: Connection, source: Path | Sequence[Given]) -> LoadReport:
    """Replace the imported layer. Scenarios, methods, runs and evapdb's own tables are untouched."""
    with with_setting(con, "memory_limit", _MEMORY_LIMIT), scratch_folder() as folder, transaction(con):
        origin = click.format_filename(source.resolve().name) if isinstance(source, Path) else "The set of data frames"
        importer = _Importer(con, folder, origin)
        con.execute(sql_file("load/numbers"))
        for table in ("layer", "tableSource", *(f"inputs.{spec.name}" for spec in importer.wanted.values())):
            con.execute(f"DELETE FROM {table} WHERE layer = '{IMPORTED}'")
        if isinstance(source, Path):
            with reading(str(source)):
                importer.from_path(source)
        else:
            importer.from_named(source)
        held, importer.found = importer.found, {table for table, _, rows in importer.report.loaded if rows}
        importer.require_all("has no rows for the table")
        if faults := list(importer.equation_faults()):
            raise EvapdbError("\n".join(faults[:10]))

        name = literal(importer.name)
        con.execute(f"INSERT INTO layer VALUES ('{IMPORTED}', '{IMPORTED}', NULL, 'national', {name})")
        # An empty table says "none" where that is a possible answer, and otherwise leaves the built-in one in force.
        held = importer.found | (held - {"refuelingFactors"})
        execute(con, f"INSERT INTO tableSource SELECT '{IMPORTED}', unnest(?), '{IMPORTED}', {name}", sorted(held))
        write_default_views(con)
        record_loaded_files(con, importer.report.files)
    report = importer.report
    if absent := [spec.name for spec in importer.wanted.values() if spec.name not in held]:
        report.notes.append(f"Not in the database, so any built-in rows stay in force: {', '.join(absent)}.")
    report.notes.append(
        f"{len(importer.skipped)} other tables, and the rows of exhaust processes, are not used by evapdb and "
        f"were skipped."
    )
    return report
