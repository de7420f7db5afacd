"""Limits on what is read. Each is well above a national data set, and is tested before the work that it guards."""

import io
import zipfile
from pathlib import Path
from typing import IO

from evapdb.errors import EvapdbError

GB = 1024**3
MAX_FILE_BYTES = 16 * GB
MAX_TEXT_BYTES = 2 * GB  #: text is read into memory whole
MAX_ZIP_BYTES = 32 * GB
MAX_ZIP_MEMBERS = 500_000
#: An archive that grows to more than ``ZIP_RATIO_FROM`` may do so by this factor at most.
MAX_ZIP_RATIO, ZIP_RATIO_FROM = 200, GB
MAX_ZIP_NESTING = 2
MAX_WORKBOOK_BYTES = 2 * GB
MAX_ROWS, MAX_COLUMNS = 50_000_000, 1_000
MAX_SHEET_CELLS = 50_000_000
#: A sheet of more than ``MAX_SPARSE_CELLS`` may not be mostly empty.
MAX_SPARSE_CELLS, MAX_CELLS_PER_VALUE = 2_000_000, 10
MAX_XML_BYTES, MAX_XML_DEPTH = 20 * 1024**2, 50
MAX_LINE_CHARACTERS = 1_000_000
MAX_EXPANDED_ROWS = 200_000_000


def check_size(path: Path, limit: int = MAX_FILE_BYTES) -> None:
    if (size := path.stat().st_size) > limit:
        raise EvapdbError(
            f"{path} is {size / 1024**2:,.0f} MB; the limit for such a file is {limit / 1024**2:,.0f} MB. Split it."
        )


def check_expansion(
    name: str, packed: int, expanded: int, limit: int = MAX_ZIP_BYTES, ratio_from: int = ZIP_RATIO_FROM
) -> None:
    if expanded > limit or (expanded > ratio_from and expanded > MAX_ZIP_RATIO * packed):
        raise EvapdbError(
            f"{name} expands to {expanded / GB:,.1f} GB or more, beyond the limit of {limit / GB:g} GB, or of "
            f"{MAX_ZIP_RATIO} times its size. If you trust it, unpack it or save it as CSV, and load that."
        )


def read_expanded(name: str, file: IO[bytes] | io.BufferedIOBase, packed: int) -> bytes:
    """Read text that was compressed to ``packed`` bytes. Its own size is only known as it is read."""
    data = io.BytesIO()
    while block := file.read(1 << 20):
        data.write(block)
        check_expansion(name, packed, data.tell(), MAX_TEXT_BYTES, ZIP_RATIO_FROM // 16)
    return data.getvalue()


def check_archive(
    name: str, archive: zipfile.ZipFile, limit: int = MAX_ZIP_BYTES, ratio_from: int = ZIP_RATIO_FROM
) -> None:
    """The sizes in a zip's directory can be trusted, since Python reads no more than they say."""
    members = archive.infolist()
    if len(members) > MAX_ZIP_MEMBERS:
        raise EvapdbError(f"{name} holds {len(members):,} files; the limit is {MAX_ZIP_MEMBERS:,}. Split it.")
    if any(member.flag_bits & 1 for member in members):
        raise EvapdbError(f"{name} is protected by a password. Unpack it, and load the folder.")
    packed = min(sum(member.compress_size for member in members), Path(str(archive.filename)).stat().st_size)
    check_expansion(name, packed, sum(member.file_size for member in members), limit, ratio_from)


def check_workbook(name: str, archive: zipfile.ZipFile) -> None:
    check_archive(name, archive, MAX_WORKBOOK_BYTES, ZIP_RATIO_FROM // 8)


def check_table(name: str, rows: int = 0, columns: int = 0) -> None:
    if rows > MAX_ROWS:
        raise EvapdbError(f"{name} has more than the limit of {MAX_ROWS:,} rows. Split it.")
    if columns > MAX_COLUMNS:
        raise EvapdbError(
            f"{name} has {columns:,} columns; the limit is {MAX_COLUMNS:,}. Delete those that are not of the table."
        )


def check_sheet(name: str, rows: int, columns: int, values: int) -> None:
    """A sheet is read as one rectangle, so a stray value in a far corner would take all memory."""
    most = min(MAX_SHEET_CELLS, max(MAX_SPARSE_CELLS, MAX_CELLS_PER_VALUE * values))
    if rows * columns > most:
        raise EvapdbError(
            f"{name} reaches row {rows:,} and column {columns:,}; the limit for a sheet with {values:,} values is "
            f"{most:,} cells. Delete the stray cells, which Ctrl+End finds, or save the table as CSV."
        )
    check_table(name, rows, columns)
