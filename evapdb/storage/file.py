"""Opening a database file, and refusing the ones that we must not touch."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

import duckdb

from evapdb.errors import EvapdbError
from evapdb.sqltext import SETTINGS, Connection, literal, scalar

#: The Alembic revisions, oldest first. Listed here so that an ordinary command need not import Alembic.
REVISIONS = ["0001"]

StrPath = str | PathLike[str]
DEFAULT_FILE = "evap.duckdb"
_IN_USE = re.compile(r"set lock|used by another process|already open|file handle conflict|already attached", re.I)


def connect(path: Path) -> Connection:
    """A connection with no file yet, which spills to disk beside this one."""
    return duckdb.connect(config=SETTINGS | {"temp_directory": f"{path}.tmp"})


def attach(path: Path, *, write: bool, con: Connection | None = None) -> Connection:
    """Connect with no check of the format. The file gets a fixed name, so its own cannot clash with a schema's."""
    con = con or connect(path)
    try:
        con.execute(f"ATTACH {literal(str(path))} AS evapdb (TYPE duckdb, READ_ONLY {not write}); USE evapdb")
        # The codecs for floats take long to try, and gain nothing on numbers that use all their digits.
        con.execute("SET enable_progress_bar = false; SET disabled_compression_methods = 'alp,alprd,chimp,patas'")
    except duckdb.Error as error:
        con.close()
        if not _IN_USE.search(str(error)):
            raise EvapdbError(f"{path} cannot be opened: {error}") from error
        holder = re.search(r"(?:held in|already open in)\s+(.+?\(PID \d+\))", str(error), re.S)
        raise EvapdbError(
            f"{path} is in use by {holder[1] if holder else 'another program or connection'}. Close the SQL client, "
            "notebook or other evapdb command that has it open, then try again."
        ) from error
    return con


def _revision(con: Connection, path: Path) -> str:
    try:
        owner = scalar(con, "SELECT application FROM fileFormat")
        revision = str(scalar(con, "SELECT version_num FROM alembic_version"))
    except (duckdb.CatalogException, duckdb.BinderException):
        owner = None
    if owner != "evapdb":
        raise EvapdbError(f"{path} is a DuckDB file, but not one made by evapdb. Choose another file with --db.")
    if revision not in REVISIONS:
        raise EvapdbError(
            f"{path} has format {revision}, from a newer evapdb; this one reads up to {REVISIONS[-1]}. "
            "Upgrade evapdb to open it."
        )
    return revision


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
        revision = _revision(con, path)
    except EvapdbError:
        con.close()
        raise
    if revision == REVISIONS[-1]:
        return con
    con.close()
    from evapdb.storage.upgrade import upgrade_file

    backup = upgrade_file(path, revision)
    warnings.warn(f"Upgraded {path} to format {REVISIONS[-1]}. The old file is kept as {backup}.", stacklevel=2)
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
        from evapdb.storage.upgrade import create_file

        create_file(path)
    try:
        with _connect(path, write=write) as con:
            yield con
    except EvapdbError:
        if made:
            path.unlink(missing_ok=True)
        raise
