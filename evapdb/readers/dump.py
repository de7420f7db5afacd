"""Read the rows of a MySQL or MariaDB dump, with no server and without executing any of it.

The dump is scanned in blocks, so memory does not depend on its size or on the length of its lines. The rows of wanted
tables go to CSV files, quoted with ``'``, for DuckDB to read.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from evapdb.errors import EvapdbError

_BLOCK = 1 << 22
_STRING = r"'(?:[^'\\]++|\\.|'')*+'"
_NAME = r"(?:[`\"]?\w+[`\"]?\.)?[`\"]?(\w+)[`\"]?"
_COMMENT = r"--(?=\s)[^\n]*+\n|\#[^\n]*+\n|/\*.*?\*/"
_FLAGS = re.I | re.S
_BETWEEN = re.compile(rf"[\s;]+|{_COMMENT}|--[^\n]*+\n", _FLAGS)
_INSERT = re.compile(
    rf"(?:INSERT|REPLACE)(?:\s+(?:IGNORE|DELAYED|LOW_PRIORITY))*\s+(?:INTO\s+)?{_NAME}\s*(\([^)]*\))?\s*VALUES?\s*",
    _FLAGS,
)
_CREATE = re.compile(rf"CREATE\s+(?:OR\s+REPLACE\s+)?TABLE\s+(?:IF\s+NOT\s+EXISTS\s+)?{_NAME}\s*\(", _FLAGS)
_ROUTINES = re.compile(r"DELIMITER\s+(?!;\s)\S+.*?\nDELIMITER\s+;\s", _FLAGS)
_STATEMENT = re.compile(
    rf"(?:[^';\"`/#-]++|{_STRING}|`[^`]*+`|\"(?:[^\"\\]++|\\.)*+\"|{_COMMENT}|/(?=[^*])|-(?=[^-]|-\S))*+", _FLAGS
)
_VALUES = re.compile(rf"(?:[^';]++|{_STRING}(?=.))*+", _FLAGS)
_ROW = re.compile(rf"\(((?:[^'()]++|{_STRING})*+)\)", _FLAGS)
_ROWS = re.compile(rf"(?:[\s,]*+\((?:[^'()]++|{_STRING})*+\))*+[\s,]*+", _FLAGS)
_STRING_OR_SPACE = re.compile(rf"({_STRING})|\s+", _FLAGS)
_DEFINITION = re.compile(rf"{_STRING}|`[^`]*`|{_COMMENT}|\w+|[(),]", _FLAGS)
_NOT_COLUMNS = {"primary", "unique", "key", "index", "constraint", "foreign", "fulltext", "spatial", "check"}
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "0": "", "b": "", "Z": "", "'": "''"}


@dataclass
class DumpTable:
    """A wanted table. Its rows are in ``files``, one for each order of columns that its INSERTs use."""

    name: str
    columns: list[str] = field(default_factory=list)
    files: dict[tuple[str, ...], Path] = field(default_factory=dict)


def _column_names(definitions: str) -> list[str]:
    """The columns of a CREATE TABLE, given the text after its opening bracket."""
    names, depth, starts = [], 0, True
    for token in (found[0] for found in _DEFINITION.finditer(definitions)):
        if token.startswith(("--", "#", "/*")):
            continue
        if starts and token.lower() not in _NOT_COLUMNS:
            names.append(token.strip("`"))
        depth += (token == "(") - (token == ")")
        if depth < 0:
            break
        starts = token == "," and depth == 0
    return names


def _plain(row: str) -> str:
    """A tuple's text with no space between its values and no backslash escapes."""

    def unescape(found: re.Match[str]) -> str:
        return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), found[1] or "", flags=re.S)

    return _STRING_OR_SPACE.sub(unescape, row)


class _Scanner:
    def __init__(self, stream: IO[str], name: str) -> None:
        self.stream, self.name = stream, name
        self.text, self.at, self.ended = "", 0, False
        self.table = ""

    def cut_off(self, where: str = "in") -> EvapdbError:
        place = f" {where} the table {self.table}" if self.table else ""
        return EvapdbError(f"{self.name} is cut off{place}. Download or dump it again.")

    def fill(self) -> bool:
        """Read on. False at the end."""
        if self.ended:
            return False
        if len(self.text) - self.at > 4 * _BLOCK:
            raise EvapdbError(
                f"{self.name} is not a readable SQL dump: "
                f"near the table {self.table or 'list'}, a value or comment never ends."
            )
        block = self.stream.read(_BLOCK)
        self.ended = not block
        self.text, self.at = self.text[self.at :] + (block or "\n\n"), 0
        return True

    def pass_over(self, pattern: re.Pattern[str], each: Callable[[int, int], None] | None = None) -> None:
        """Move past the statement's semicolon, handing ``each`` the stretches that the pattern takes."""
        while True:
            found = pattern.match(self.text, self.at)
            assert found is not None
            if each is not None:
                each(self.at, found.end())
            self.at = found.end()
            if self.text[self.at : self.at + 1] == ";":
                self.at += 1
                return
            if pattern is _ROWS and self.text[self.at : self.at + 1] not in ("", "("):
                shown = self.text[self.at : self.at + 40].splitlines()[0]
                raise EvapdbError(
                    f"{self.name}, table {self.table}: a row was expected at {shown!r}. Dump the database again."
                )
            if not self.fill():
                raise self.cut_off()


def _write_rows(scanner: _Scanner, path: Path) -> None:
    with path.open("a", encoding="utf-8", newline="") as file:

        def write(start: int, end: int) -> None:
            if rows := _ROW.findall(scanner.text, start, end):
                untidy = re.search(r"[\s\\]", "".join(rows))
                file.write("\n".join(map(_plain, rows) if untidy else rows) + "\n")

        scanner.pass_over(_ROWS, write)


def read_dump(
    stream: IO[str], name: str, wanted: Callable[[str], bool], folder: Path
) -> tuple[dict[str, DumpTable], list[str]]:
    """The wanted tables by their names in lower case, and the names of the others."""
    scanner = _Scanner(stream, name)
    tables: dict[str, DumpTable] = {}
    skipped: dict[str, None] = {}
    signed = locked = False
    while True:
        if len(scanner.text) - scanner.at < _BLOCK // 4:
            scanner.fill()
        text, index = scanner.text, scanner.at
        if index >= len(text):
            break
        if match := _BETWEEN.match(text, index) or _ROUTINES.match(text, index):
            scanner.at = match.end()
            if re.match(r"-- (MariaDB|MySQL) dump|-- Dump completed", match[0]):
                signed = "completed" not in match[0]  # mysqldump ends what it began with a line of its own
        elif match := _INSERT.match(text, index):
            scanner.table, scanner.at = match[1].lower(), match.end()
            if not wanted(scanner.table):
                skipped[scanner.table] = None
                scanner.pass_over(_VALUES)
                continue
            table = tables.setdefault(scanner.table, DumpTable(scanner.table))
            columns = tuple(re.findall(r"\w+", match[2]) if match[2] else table.columns)
            if not columns:
                raise EvapdbError(
                    f"{name} has rows of {table.name} but no CREATE TABLE to name their columns. "
                    f"Dump it with its structure."
                )
            _write_rows(scanner, table.files.setdefault(columns, folder / f"{table.name}.{len(table.files)}.csv"))
        else:
            created = _CREATE.match(text, index)
            locked = {"LOCK T": True, "UNLOCK": False}.get(text[index : index + 6].upper(), locked)
            scanner.table = created[1].lower() if created else scanner.table
            if created and wanted(scanner.table):
                if scanner.table in tables:
                    raise EvapdbError(
                        f"{name} creates {scanner.table} twice, so it holds several databases. Dump one at a time."
                    )
                tables[scanner.table] = DumpTable(
                    scanner.table, _column_names(text[created.end() : created.end() + 200_000])
                )
            elif created:
                skipped[scanner.table] = None
            scanner.pass_over(_STATEMENT)
    if signed or locked:
        raise scanner.cut_off("after")
    if not tables and not skipped:
        raise EvapdbError(f"{name} is not a MySQL or MariaDB dump: it has no tables.")
    return tables, list(skipped)
