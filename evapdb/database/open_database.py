"""Databases that stay open between calls: ours, from ``evapdb.connect``, and users' own DuckDB connections."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from weakref import WeakValueDictionary

import duckdb

from evapdb.database.revisions import read_format
from evapdb.errors import EvapdbError
from evapdb.request import StrPath
from evapdb.sqltext import Connection, record, run_file
from evapdb.storage.file import SPARE_CODECS, attach, own_cursor
from evapdb.storage.stored_programs import block_access_of_stored_programs, refuse_stored_programs

IN_MEMORY = ":memory:"
#: DuckDB names a database for its file, and cannot tell it from a schema of the same name.
_SCHEMAS = ("inputs", "used", "results", "steps", "estimate", "shipped", "byrun")
#: Threads that share a database take turns to write, and to use its owner's connection.
_WRITING, _ASKING = threading.RLock(), threading.Lock()


class OpenDatabase:
    """A database that evapdb keeps open."""

    def __init__(self, path: StrPath | None, *, read_only: bool = False) -> None:
        """``path`` is an up-to-date file, or None for a new database in memory."""
        self.path, self.read_only = None if path is None else Path(path).resolve(), read_only
        self.con = _open(self)

    def close(self) -> None:
        """Let other programs open the file. A database in memory is lost."""
        self.con.close()
        if self.path is not None and OPEN_FILES.get(self.path) is self:
            del OPEN_FILES[self.path]


#: A call that names one of these by its path uses the open connection.
OPEN_FILES: WeakValueDictionary[Path, OpenDatabase] = WeakValueDictionary()


def _open(database: OpenDatabase) -> Connection:
    if database.path is None:
        add_our_tables(con := duckdb.connect())
    elif database.path.name.partition(".")[0].lower() in _SCHEMAS:
        con = attach(database.path, write=not database.read_only, external_access=True)
    else:  # with DuckDB's usual settings, so that the user's own duckdb.connect(path) can share it
        con = duckdb.connect(database.path, read_only=database.read_only).execute(SPARE_CODECS)
    if database.path is not None:
        block_access_of_stored_programs(con)
        OPEN_FILES[database.path] = database
    return con.execute("SET autoinstall_known_extensions = false")


@contextmanager
def letting_go(database: OpenDatabase) -> Iterator[None]:
    """Close a file for a block that replaces it."""
    database.close()
    try:
        yield
    finally:
        database.con = _open(database)


def joined(path: Path, *, write: bool) -> Connection | None:
    """A connection to a file that this process has opened with ``duckdb.connect``, if it has."""
    for read_only in (False,) if write else (False, True):
        with suppress(duckdb.Error):
            return duckdb.connect(path, read_only=read_only)
    return None


def _refuse_open_transaction(owner: Connection) -> None:
    """We would not see what it has changed."""
    try:
        first, second = (owner.sql("SELECT txid_current()").fetchall() for _ in range(2))
    except duckdb.ConnectionException as error:
        raise EvapdbError("The connection is closed. Open another with evapdb.connect().") from error
    except duckdb.Error as error:
        raise EvapdbError(f"The connection cannot be used: {error}") from error
    if first == second:
        raise EvapdbError("The connection has a transaction open. Commit it or roll it back, then try again.")


def _see_to_format(con: Connection, name: str, *, may_fill: bool) -> None:
    """A database with no table at all can be made ours."""
    try:
        revision, is_current = read_format(con, name, "To add evapdb's tables to it, call evapdb.init(db=connection).")
    except EvapdbError:
        if not may_fill or run_file(con, "storage/any_table").fetchall():
            raise
        from evapdb.database.upgrade import fill_new_database

        fill_new_database(con)
        return
    if not is_current:
        raise EvapdbError(
            f"{name} has the older format {revision}, and cannot be upgraded while it is open. "
            "Close the connection, and open the file once with evapdb.connect()."
        )


@contextmanager
def session(owner: Connection, *, write: bool, is_users: bool) -> Iterator[tuple[Connection, str]]:
    """Our own session on a database that is held open, whatever is in it; and what to call it in messages.

    ``is_users`` says that evapdb did not open the database.
    """
    with _WRITING if write else nullcontext(), ExitStack() as stack:
        with _ASKING:
            _refuse_open_transaction(owner)
            con = stack.enter_context(own_cursor(owner))
        if is_users:
            refuse_stored_programs(con)
        state = record(run_file(con, "storage/connection_state")) or {}
        name = state["path"] or "The database in memory"
        if state["database"].lower() in _SCHEMAS:
            raise EvapdbError(f"{name} is named like one of its schemas. Open it with evapdb.connect().")
        if write and state["isReadOnly"]:
            raise EvapdbError(f"{name} is open for reading only. Close it, and connect without read_only.")
        for setting in state["oddSettings"]:
            raise EvapdbError(f"DuckDB's setting {setting} would change the results. Run RESET GLOBAL {setting}.")
        yield con, name


@contextmanager
def open_shared(owner: Connection, *, write: bool, create: bool, is_users: bool) -> Iterator[Connection]:
    with session(owner, write=write, is_users=is_users) as (con, name):
        _see_to_format(con, name, may_fill=create)
        yield con


def add_our_tables(owner: Connection) -> None:
    """Fill a user's own database, unless it has a table of a name that we need."""
    from evapdb.database.upgrade import fill_new_database

    with session(owner, write=True, is_users=True) as (con, name):
        try:
            fill_new_database(con)
        except duckdb.CatalogException as error:
            raise EvapdbError(f"{name} is left as it is, since it has a name that evapdb needs. {error}") from error
