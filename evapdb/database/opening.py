"""Opening a database file, and refusing the ones that we must not touch."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from evapdb.database.revisions import revisions
from evapdb.errors import EvapdbError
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


def _connect(path: Path, *, write: bool) -> Connection:
    if not path.is_file():
        raise EvapdbError(f"{path} is not a file. Give the path of a database with --db.")
    try:
        with path.open("rb") as file:
            if file.read(12)[8:] != b"DUCK":
                raise EvapdbError(f"{path} is not an evapdb database. Choose another file with --db.")
    except PermissionError:
        pass  # Windows refuses to read a file in use; DuckDB's error says who has it
    if write and Path(f"{path}.wal").exists():
        with attach(path, write=False) as con:  # a writer would replay the log, even of a file that is not ours
            _revision(con, path)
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
    warnings.warn(" ".join([upgraded, *notes]), stacklevel=2)
    return attach(path, write=write)


@contextmanager
def open_file(db: StrPath, *, write: bool = False, create: bool = False) -> Iterator[Connection]:
    """Open a database, upgrading it if it is older. A file made here is removed again if the block fails."""
    path = Path(db)
    made = not path.exists()
    if made and not create:
        raise EvapdbError(
            f"{path} does not exist. Name another file with --db, or make one with `evapdb init`, "
            "`evapdb import-moves` or `evapdb run`."
        )
    if made:
        from evapdb.database.upgrade import create_file

        create_file(path)
    try:
        with _connect(path, write=write) as con:
            yield con
    except EvapdbError:
        if made:
            path.unlink(missing_ok=True)
        raise
