"""Connecting to a database file, whatever its format. ``evapdb.database`` checks, makes and upgrades files."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import click
import duckdb

from evapdb.errors import EvapdbError
from evapdb.files import is_database, scratch_root
from evapdb.sqltext import SETTINGS, Connection, cursor_of, literal, scalar, without_progress_bar

#: These take long to try, and gain nothing on numbers that use all their digits, or on text with few distinct values.
SPARE_CODECS = "SET disabled_compression_methods = 'alp,alprd,chimp,patas,fsst,zstd'"
_OPEN_ELSEWHERE = re.compile(r"set lock|used by another process|already open", re.I)
_OPEN_HERE = re.compile(r"file handle conflict|already attached", re.I)
_own_cursors: set[Connection] = set()


class OpenHere(EvapdbError):
    """Another connection of this process has the file open."""


@contextmanager
def own_cursor(owner: Connection) -> Iterator[Connection]:
    """A session of our own on a database that someone holds open. Their temporary tables and ours stay apart."""
    with cursor_of(owner) as con:
        con.execute("SET pandas_analyze_sample = 0")
        _own_cursors.add(con)
        try:
            yield con
        finally:
            _own_cursors.discard(con)


def is_shared_database(con: Connection) -> bool:
    """If so, the settings of the whole database are its owner's, and must be left alone."""
    return con in _own_cursors


@contextmanager
def with_setting(con: Connection, name: str, value: str) -> Iterator[None]:
    """Tune the database for a block, unless it is borrowed."""
    if is_shared_database(con):
        yield
        return
    con.execute(f"SET {name} = {literal(value)}")
    try:
        yield
    finally:
        with suppress(duckdb.Error):  # after a fatal error, which is the one to tell of
            con.execute(f"RESET {name}")


def log_of(path: Path) -> Path:
    """Where DuckDB keeps the changes that it has not yet put into a file."""
    return Path(f"{path}.wal")


def connect(path: Path) -> Connection:
    """A connection with no file yet, which spills to disk beside this one."""
    if click.format_filename(path.absolute()) != str(path.absolute()):
        raise EvapdbError(
            f"The path {click.format_filename(path)} is not UTF-8, which DuckDB needs. Rename the file or its folder."
        )
    if "?" in str(path.resolve()).removeprefix("\\\\?\\"):  # it would put the file's log somewhere else
        raise EvapdbError(
            f"The path {path.resolve()} has a ?, which DuckDB cannot take. Rename the file or its folder."
        )
    return without_progress_bar(duckdb.connect(config=SETTINGS | {"temp_directory": f"{path}.tmp"}))


def blocks_external_access(con: Connection) -> bool:
    return not scalar(con, "SELECT system.main.current_setting('enable_external_access')")


def block_external_access(con: Connection, allowed: Iterable[str] = ()) -> None:
    """Keep a database from every other file for good, but for the scratch folder and the ``allowed`` paths."""
    con.execute(
        f"SET allowed_directories = [{literal(str(scratch_root()))}]; "
        f"SET allowed_paths = [{', '.join(map(literal, allowed))}]; SET enable_external_access = false"
    )


def attach(path: Path, *, write: bool, con: Connection | None = None, external_access: bool = False) -> Connection:
    """Connect with no check of the format. The file gets a fixed name, so its own cannot clash with a schema's.

    A file may be someone else's, and its views and macros are programs. So without ``external_access`` it reaches
    no other file, apart from the scratch folder.
    """
    con = con or connect(path)
    try:
        con.execute(f"ATTACH {literal(str(path))} AS evapdb (TYPE duckdb, READ_ONLY {not write}); USE evapdb")
        con.execute(SPARE_CODECS)
        if not external_access:
            block_external_access(con)
    except duckdb.Error as error:
        con.close()
        if _OPEN_HERE.search(str(error)):
            raise OpenHere(
                f"{path} is in use by another connection of this program. Give that as db=, or close it. "
                "evapdb.connect() gives a connection and a SQLAlchemy engine that can stay open."
            ) from error
        if not _OPEN_ELSEWHERE.search(str(error)):
            is_denied = "denied" in str(error).lower()
            # Not sooner: on Linux and macOS, closing a file gives up every lock that the process has on it.
            if not is_denied and path.is_file() and not is_database(path):
                raise EvapdbError(f"{path} is not an evapdb database. Choose another file with --db.") from error
            remedy = " If it or its folder is read-only, work on a copy." if is_denied else ""
            raise EvapdbError(f"{path} cannot be opened: {error}.{remedy}") from error
        holder = re.search(r"(?:held in|already open in)\s+(.+?\(PID \d+\))", str(error), re.S)
        raise EvapdbError(
            f"{path} is in use by {holder[1] if holder else 'another program'}. Close the SQL client, "
            "notebook or other evapdb command that has it open, then try again."
        ) from error
    return con
