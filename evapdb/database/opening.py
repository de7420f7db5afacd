"""Opening whatever ``db=`` names, and refusing the files that we must not touch."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from os import PathLike
from pathlib import Path

import duckdb

from evapdb.database.open_database import IN_MEMORY, OPEN_FILES, OpenDatabase, joined, letting_go, open_shared
from evapdb.database.revisions import read_format, revisions
from evapdb.errors import EvapdbError, UnfinishedRun, is_interrupt, warn
from evapdb.files import link_target
from evapdb.sqltext import Connection
from evapdb.storage.file import OpenHere, attach, log_of

#: A file, ":memory:", what ``evapdb.connect`` gives, or the user's own DuckDB connection.
Db = str | PathLike[str] | OpenDatabase | Connection


@cache
def _shared_memory() -> OpenDatabase:
    """What ``db=":memory:"`` is, from its first use until the process ends."""
    return OpenDatabase(None)


def locate(db: Db) -> Path | OpenDatabase | Connection:
    """What holds a database open; or the path of a file, if evapdb does not hold it."""
    if isinstance(db, OpenDatabase | Connection):
        return db
    if not isinstance(db, str | PathLike):
        raise TypeError(f"db takes a path, ':memory:', evapdb.connect() or duckdb.connect(), not {type(db).__name__}")
    if db == IN_MEMORY:
        return _shared_memory()
    return OPEN_FILES.get(Path(db).resolve(), link_target(Path(db)))


def _connect(path: Path, *, write: bool, external_access: bool) -> Connection:
    if not path.is_file():
        raise EvapdbError(f"{path} is not a file. Give the path of a database with --db.")
    if write and log_of(path).exists():
        with attach(path, write=False) as con:  # a writer would replay the log, even of a file that is not ours
            read_format(con, path)
    if external_access:  # the file's own tables are first read where they can reach nothing
        _connect(path, write=False, external_access=False).close()
        return attach(path, write=write, external_access=True)
    con = attach(path, write=write)
    try:
        _, is_current = read_format(con, path)
    except EvapdbError:
        con.close()
        raise
    if is_current:
        return con
    con.close()
    from evapdb.database.upgrade import upgrade_file

    backup, notes = upgrade_file(path)
    upgraded = f"Upgraded {path} to format {revisions()[-1]}. The old file is kept as {backup}."
    warn(" ".join([upgraded, *notes]), category=UserWarning)
    return attach(path, write=write)


@contextmanager
def naming_file(path: object) -> Iterator[None]:
    """Say which file DuckDB's trouble is with."""
    try:
        yield
    except duckdb.PermissionException as error:
        raise EvapdbError(
            f"A view or macro in {path} tries to reach another file, which is not allowed. {error}"
        ) from error
    except (duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        if is_interrupt(error):
            raise
        remedy = "If the disk is full or the folder is read-only, make room, or choose another file with --db."
        raise EvapdbError(f"{path} cannot be written or read. {remedy} {error}") from error


@contextmanager
def _connected(path: Path, *, write: bool, external_access: bool) -> Iterator[Connection]:
    try:
        con = _connect(path, write=write, external_access=external_access)
    except OpenHere:
        if (theirs := joined(path, write=write)) is None:
            raise
        with theirs, open_shared(theirs, write=write, create=False, is_users=True) as con:
            yield con
    else:
        with con:
            yield con


@contextmanager
def _open_path(path: Path, *, write: bool, create: bool, external_access: bool) -> Iterator[Connection]:
    made = not path.exists()
    if made and not create:
        raise EvapdbError(
            f"{path} does not exist. Name another file with --db, or make one with `evapdb init`, "
            "`evapdb import-moves` or `evapdb run`."
        )
    if made:
        from evapdb.database.upgrade import create_file

        with naming_file(path):
            create_file(path)
    is_ours = False  # until it is open, another program may have got to the new file first
    try:
        with naming_file(path), _connected(path, write=write, external_access=external_access) as con:
            is_ours = made
            yield con
    except EvapdbError as error:
        if is_ours and not isinstance(error, UnfinishedRun):
            path.unlink(missing_ok=True)
            log_of(path).unlink(missing_ok=True)
        raise


@contextmanager
def open_database(
    db: Db, *, write: bool = False, create: bool = False, external_access: bool = False
) -> Iterator[Connection]:
    """A connection for one call. An older file is upgraded. One made here is removed if the block fails."""
    place = locate(db)
    if isinstance(place, Path):
        with _open_path(place, write=write, create=create, external_access=external_access) as con:
            yield con
    else:
        owner = place.con if isinstance(place, OpenDatabase) else place
        with (
            naming_file("The database"),
            open_shared(owner, write=write, create=create, is_users=owner is place) as con,
        ):
            yield con


@contextmanager
def file_to_replace(db: Db) -> Iterator[Path]:
    """The path of an up-to-date file that nothing of ours has open."""
    place = locate(db)
    with open_database(place, write=True):
        pass
    path = place.path if isinstance(place, OpenDatabase) else place
    if not isinstance(path, Path):
        raise EvapdbError(
            "This rewrites a file, so give its path or evapdb.connect(path), and close other connections."
        )
    with letting_go(place) if isinstance(place, OpenDatabase) else nullcontext(), naming_file(path):
        yield path.resolve()
