"""Opening a database file, and refusing the ones that we must not touch."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from evapdb.database.revisions import revisions
from evapdb.errors import EvapdbError, UnfinishedRun, is_interrupt, warn
from evapdb.files import is_database
from evapdb.request import StrPath
from evapdb.sqltext import Connection, record, scalar
from evapdb.storage.file import attach


def _revision(con: Connection, path: Path) -> tuple[str, bool]:
    """The file's format, and whether it is up to date. Alembic alone migrates its tables, but does not refill it."""
    try:
        marks = record(con.execute("FROM fileFormat")) or {}
        revision = str(scalar(con, "SELECT version_num FROM alembic_version"))
    except (duckdb.CatalogException, duckdb.BinderException):
        marks = {}
    if marks.get("application") != "evapdb":
        raise EvapdbError(f"{path} is a DuckDB file, but not one made by evapdb. Choose another file with --db.")
    latest = revisions()[-1]
    if revision not in revisions():
        raise EvapdbError(
            f"{path} has format {revision}, from a newer evapdb; this one reads up to {latest}. "
            "Upgrade evapdb to open it."
        )
    return revision, revision == marks.get("filledRevision") == latest


def _connect(path: Path, *, write: bool, sealed: bool) -> Connection:
    if not path.is_file():
        raise EvapdbError(f"{path} is not a file. Give the path of a database with --db.")
    try:
        if not is_database(path):
            raise EvapdbError(f"{path} is not an evapdb database. Choose another file with --db.")
    except PermissionError:
        pass  # Windows refuses to read a file in use; DuckDB's error says who has it
    if write and Path(f"{path}.wal").exists():
        with attach(path, write=False) as con:  # a writer would replay the log, even of a file that is not ours
            _revision(con, path)
    if not sealed:  # the file's own tables are first read where they can reach nothing
        _connect(path, write=False, sealed=True).close()
        return attach(path, write=write, sealed=False)
    con = attach(path, write=write)
    try:
        revision, is_current = _revision(con, path)
    except EvapdbError:
        con.close()
        raise
    if is_current:
        return con
    con.close()
    from evapdb.database.upgrade import upgrade_file

    backup, notes = upgrade_file(path, revision)
    upgraded = f"Upgraded {path} to format {revisions()[-1]}. The old file is kept as {backup}."
    warn(" ".join([upgraded, *notes]), category=UserWarning)
    return attach(path, write=write)


@contextmanager
def naming_file(path: Path) -> Iterator[None]:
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
def open_file(db: StrPath, *, write: bool = False, create: bool = False, sealed: bool = True) -> Iterator[Connection]:
    """Open a database, upgrading it if it is older. A file made here is removed again if the block stores nothing."""
    path = Path(db)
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
    try:
        with naming_file(path), _connect(path, write=write, sealed=sealed) as con:
            yield con
    except EvapdbError as error:
        if made and not isinstance(error, UnfinishedRun):
            path.unlink(missing_ok=True)
            Path(f"{path}.wal").unlink(missing_ok=True)
        raise
