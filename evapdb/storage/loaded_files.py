"""The files that have been loaded into a database. A relative path is stored as seen from the database's folder."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import click

from evapdb.files import scratch_root
from evapdb.sqltext import Connection, column, execute, scalar


def database_folder(con: Connection) -> Path | None:
    """None for a database in memory."""
    path = scalar(con, "SELECT path FROM duckdb_databases() WHERE database_name = current_database()")
    return Path(path).resolve().parent if path else None


def stored_path(path: Path, folder: Path | None) -> str:
    """A name for a file that does not depend on the working folder. ``folder`` is the database's."""
    if folder is not None and not path.is_absolute():
        with suppress(ValueError):  # Windows has no relative path to another drive
            return click.format_filename(os.path.relpath(path.absolute(), folder))
    return click.format_filename(path.absolute())


def is_same_origin(first: str, second: str, folder: Path | None) -> bool:
    """Whether two stored origins are one file or sheet, though one may be relative and the other absolute."""
    home = folder or Path()
    return os.path.normcase(os.path.normpath(home / first)) == os.path.normcase(os.path.normpath(home / second))


def record_loaded_files(con: Connection, paths: Iterable[Path]) -> None:
    """Those that were unpacked from a zip are gone, and are left out."""
    folder = database_folder(con)
    stored = sorted({stored_path(path, folder) for path in paths if not path.is_relative_to(scratch_root())})
    execute(con, "INSERT OR IGNORE INTO loadedFile SELECT unnest(?::VARCHAR[])", stored)


def loaded_files(con: Connection) -> list[Path]:
    """The files that no export may replace."""
    folder = database_folder(con) or Path()
    return [folder / path for path in column(con.execute("SELECT path FROM loadedFile"))]
