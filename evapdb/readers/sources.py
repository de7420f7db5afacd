"""Everything that a path may hold, as a stream of sheets: files, folders, zips, dumps and importer XML."""

import csv
import os
import re
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatch
from functools import partial
from pathlib import Path, PureWindowsPath

import click

from evapdb.errors import EvapdbError
from evapdb.files import COMMON_FOLDER, INSTRUCTIONS
from evapdb.readers import limits
from evapdb.readers.delimited import parquet_sheet, text_sheet
from evapdb.readers.dump import read_dump
from evapdb.readers.frames import Given, frame_sheet
from evapdb.readers.headers import Vocabulary
from evapdb.readers.moves_runs import RUNS_TABLE, with_run_facts
from evapdb.readers.sheets import Sheet
from evapdb.readers.text import open_text, reading
from evapdb.readers.workbooks import workbook_sheets
from evapdb.text import shell_word

_KINDS = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".tab", ".dat", ".ff10", ".psv", ".sfc", ".epw"), "text"),
    **dict.fromkeys((".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"), "workbook"),
    **{".parquet": "parquet", ".sql": "dump", ".zip": "zip", ".xml": "xml", ".mrs": "xml"},
    **dict.fromkeys((".myd", ".myi", ".frm"), "myisam"),
}
#: Those that are read when they are found in a folder.
_TABLE_SUFFIXES = [suffix for suffix, kind in _KINDS.items() if kind not in ("xml", "myisam")]
#: Files of data that evapdb cannot open.
_FOREIGN_SUFFIXES = (".json", ".numbers", ".mdb", ".accdb", ".dbf", ".rds", ".rdata", ".feather", ".prn", "")
_ARCHIVE_SUFFIXES = (".7z", ".rar", ".tar", ".tgz")
_LITTER = re.compile(r"^(\.|~\$|__MACOSX$)")


def kind_of(path: Path) -> str:
    """Say what a file is, by its suffix."""
    return _KINDS.get(Path(path.name.lower().removesuffix(".gz")).suffix, "text")


def _is_section(section: str, name: str, is_hidden: bool) -> bool:
    return name.lower() == section.lower() if section else not is_hidden


def _find_named_file(xml: Path, named: str) -> Path | None:
    """Importer XML's paths are often another computer's. So the end of one is also sought near the XML itself."""
    parts = PureWindowsPath(named).parts
    ends = [Path(*parts[index:]) for index in range(1, len(parts))]
    above = [folder / end for end in ends[:-1] for folder in xml.resolve().parents[1:3]]
    places = (xml.parent / named, *(xml.parent / end for end in ends), *above)
    return next((place for place in places if place.is_file()), None)


def _common_tables(folder: Path) -> Path | None:
    """If this is one year's folder of a package for MOVES: the folder of the tables that its years share."""
    importer, common = folder / "importer.xml", folder.resolve().parent / COMMON_FOLDER
    is_named = importer.is_file() and re.search(rf"[\\/]{COMMON_FOLDER}[\\/]".encode(), importer.read_bytes())
    return common if is_named and common.is_dir() else None


def refuse_myisam(origin: str, name: str) -> EvapdbError:
    return EvapdbError(
        f"{origin} is a database in MariaDB's binary MyISAM form, which only a server can read. "
        f"Copy the folder into the "
        f"data folder of the MariaDB that came with MOVES, run `mysqldump -u moves -p "
        f"--result-file={name}.sql {name}`, "
        "and give evapdb that file."
    )


class Sources:
    """Walks paths. What is passed over goes in ``ignored``, and a file that cannot be read in ``errors``."""

    def __init__(
        self, scratch: Path, columns: Vocabulary, is_table: Callable[[str], bool], skip: Sequence[str] = ()
    ) -> None:
        self.scratch, self.columns, self.is_table, self.skip = scratch, columns, is_table, skip
        self.ignored: list[tuple[str, str]] = []
        self.errors: list[str] = []
        self.archives: list[Path] = []  #: the zips that were opened
        self.skips_used: set[str] = set()

    def _skipped(self, origin: str, *names: str) -> bool:
        matches = {
            pattern
            for pattern in self.skip
            for name in (origin, *names)
            if name.lower() == pattern.lower() or fnmatch(name.lower(), pattern.lower())
        }
        if matches:
            self.skips_used |= matches
            self.ignored.append((origin, "left out with --skip"))
        return bool(matches)

    def _is_wanted(self, origin: str, name: str, is_hidden: bool) -> bool:
        inner = f"{origin}, sheet {name}"
        if self._skipped(inner, name):
            return False
        if name.lower() == INSTRUCTIONS.lower():
            self.ignored.append((inner, "a sheet of instructions"))
            return False
        if is_hidden:
            self.ignored.append((inner, "a hidden sheet; unhide it to load it"))
        return not is_hidden

    def of(self, given: Given) -> Iterator[Sheet]:
        if isinstance(given.source, Path):
            yield from self.sheets(given.source, given.origin)
            if common := _common_tables(given.source):
                yield from self.sheets(common, os.path.normpath(Path(given.origin, "..", common.name)))
        elif not self._skipped(given.origin, *filter(None, [given.table])):
            yield frame_sheet(given.source, given.origin, self.columns)

    def sheets(self, path: Path, origin: str, depth: int = 0) -> Iterator[Sheet]:
        origin = click.format_filename(origin)
        if self._skipped(origin, path.name):
            return
        try:
            kind = "folder" if path.is_dir() else kind_of(path)
            if kind == "myisam":
                raise refuse_myisam(origin, path.resolve().parent.name)
            readers: dict[str, Callable[[], Iterator[Sheet]]] = {
                "folder": lambda: self._folder(path, origin, depth),
                "zip": lambda: self._zip(path, origin, depth),
                "dump": lambda: self._dump(path, origin),
                "xml": lambda: self._importer(path, origin),
                "workbook": lambda: workbook_sheets(path, origin, self.columns, partial(self._is_wanted, origin)),
                "parquet": lambda: parquet_sheet(path, origin, self.columns),
                "text": lambda: text_sheet(path, origin, self.columns),
            }
            yield from readers[kind]()
        except EvapdbError as error:
            self.errors.append(error.message)

    def _pass_over(self, file: Path, origin: str, suffix: str) -> None:
        """A file in a folder that is of no kind that holds tables."""
        if self._skipped(origin, file.name):
            return
        if suffix in _ARCHIVE_SUFFIXES or (suffix in _FOREIGN_SUFFIXES and self.is_table(file.stem)):
            self.errors.append(
                f"{origin} looks like an input, but is of a kind that evapdb does not read. "
                f"Give its tables as CSV, XLSX or zip, "
                f"or leave it out with --skip {shell_word(click.format_filename(file.name))}."
            )
        elif suffix in (".xml", ".mrs"):
            self.ignored.append((origin, "a RunSpec goes to `evapdb run`, and importer XML is read only when named"))
        else:
            self.ignored.append((origin, "not a kind of file that holds tables"))

    def _folder(self, folder: Path, origin: str, depth: int) -> Iterator[Sheet]:
        with reading(origin):
            entries = sorted(folder.iterdir())
        if any(entry.suffix.lower() in (".myd", ".frm") for entry in entries):
            raise refuse_myisam(origin, Path(origin).stem or folder.resolve().name)
        for entry in entries:
            inner, suffix = (
                click.format_filename(Path(origin) / entry.name),
                Path(entry.name.lower().removesuffix(".gz")).suffix,
            )
            if _LITTER.match(entry.name):
                self.ignored.append((inner, "a hidden or temporary file"))
            elif entry.is_dir() and entry.is_symlink():
                self.ignored.append((inner, "a link to a folder; name it to load it"))
            elif entry.is_dir() or suffix in _TABLE_SUFFIXES:
                yield from self.sheets(entry, inner, depth)
            else:
                self._pass_over(entry, inner, suffix)

    def _zip(self, path: Path, origin: str, depth: int) -> Iterator[Sheet]:
        if depth >= limits.MAX_ZIP_NESTING:
            raise EvapdbError(f"{origin} is a zip more than {limits.MAX_ZIP_NESTING} deep. Unpack the outer ones.")
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        self.archives.append(path)
        with reading(origin), zipfile.ZipFile(path) as archive:
            limits.check_archive(origin, archive)
            names = archive.namelist()
            if binary := next((name for name in names if name.lower().endswith(".myd")), None):
                raise refuse_myisam(origin, Path(binary).parent.name or path.stem)
            if len(set(names)) < len(names):
                raise EvapdbError(f"{origin} holds two files of the same name. Unpack it, and keep one.")
            archive.extractall(folder)  # which keeps every member inside the folder
        yield from self._folder(folder, origin, depth + 1)
        shutil.rmtree(folder)

    def _dump(self, path: Path, origin: str) -> Iterator[Sheet]:
        with open_text(path, origin) as stream:
            folder = Path(tempfile.mkdtemp(dir=self.scratch))
            tables, others = read_dump(stream, origin, lambda name: name == RUNS_TABLE or self.is_table(name), folder)
        runs = tables.pop(RUNS_TABLE, None)
        if others and runs is None:  # an output database has some thirty tables that are no input
            self.ignored.append((origin, f"evapdb does not use its tables {', '.join(others)}"))
        for name, table in tables.items():
            inner = f"{origin}, table {name}"
            if self._skipped(inner, name):
                continue
            if not table.files:
                self.ignored.append((inner, "no rows"))
            for columns, file in table.files.items():
                with file.open(encoding="utf-8", newline="") as rows:
                    lines = enumerate(csv.reader(rows, quotechar="'"), 1)
                    yield with_run_facts(
                        Sheet(inner, [name], list(columns), lines, named_exactly=True, path=path), runs
                    )

    def _importer(self, path: Path, origin: str) -> Iterator[Sheet]:
        from evapdb.readers.xml import read_xml

        root = read_xml(path, origin)
        if root.tag == "runspec":
            raise EvapdbError(f"{origin} is a RunSpec, not a table. Give it to `evapdb run` or `evapdb check`.")
        if next(root.iter("importer"), None) is None:
            raise EvapdbError(f"{origin} is not MOVES importer XML: it has no <importer>.")
        counties = {
            key
            for element in root.iter("geographicselection")
            if element.get("type", "").upper() == "COUNTY" and (key := element.get("key", "")).isdecimal()
        }
        for part in root.iterfind(".//parts/*"):
            named, section = (part.findtext("filename") or "").strip(), (part.findtext("section") or "").strip()
            if not named:
                continue
            table = (part.findtext("tablename") or "").strip() if part.tag == "anytable" else part.tag
            if not self.is_table(table):
                self.ignored.append((named, f"evapdb does not use the table {table}"))
                continue
            for sheet in self._named_sheet(path, origin, named, section):
                sheet.names, sheet.named_exactly = [table], True
                sheet.county = int(*counties) if len(counties) == 1 else None
                yield sheet

    def _named_sheet(self, xml: Path, origin: str, named: str, section: str) -> Iterator[Sheet]:
        """The one sheet that importer XML names for a table."""
        file, name = _find_named_file(xml, named), PureWindowsPath(named).name
        inner = click.format_filename(file or named)
        if self._skipped(inner, name):
            return
        if file is None:
            self.errors.append(
                f"{origin} names {named}, which was not found. "
                f"Put it beside the XML, or leave it out with --skip {shell_word(name)}."
            )
        elif kind_of(file) != "workbook":
            yield from text_sheet(file, inner, self.columns)
        elif sheet := next(workbook_sheets(file, inner, self.columns, partial(_is_section, section)), None):
            yield sheet
        else:
            self.errors.append(
                f"{origin} names the sheet {section!r} of {inner}, which has no such sheet. Correct <section>."
            )
