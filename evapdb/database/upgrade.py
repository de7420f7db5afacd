"""Making, upgrading and compacting files. Each works on a spare file and swaps it in, so that it is all or nothing."""

import logging
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import duckdb

from evapdb.database.older_runs import complete_saved_inputs
from evapdb.database.revisions import BLOCK_BYTES, STORAGE_VERSION, alembic_config, engine_for, read_format, revisions
from evapdb.database.seed import Source, expanded_defaults, write_defaults
from evapdb.errors import EvapdbError
from evapdb.files import cache_folder, cannot_write, scratch_folder, spare_beside
from evapdb.progress import logged_stage
from evapdb.sqltext import Connection, execute, literal, quoted, scalar, transaction
from evapdb.storage.catalog import read_catalog
from evapdb.storage.edits import BuiltInTables, LayerTable
from evapdb.storage.file import SPARE_CODECS, attach, connect, log_of
from evapdb.storage.projections import record_older_projections
from evapdb.storage.views import drop_views, write_views
from evapdb.version import __version__

logger = logging.getLogger(__name__)
_STORAGE = f"TYPE duckdb, BLOCK_SIZE {BLOCK_BYTES}, STORAGE_VERSION '{STORAGE_VERSION}'"
_NO_LOG = "SET checkpoint_threshold = '1KB'"  # straight to the file, not first to its log
_HAS_COPY = "SELECT count(*) FROM columnDictionary WHERE schemaName = 'used' AND tableName = ? AND columnName = ?"


def _fill_new_columns(con: Connection, known: set[tuple[str, str]]) -> None:
    """Give the stored rows each new column's declared default, as a file that lacked the column would get."""
    for spec in read_catalog(con).values():
        for column in spec.columns:
            if column.default is None or (spec.name, column.name) in known:
                continue
            is_copied = scalar(con, _HAS_COPY, spec.name, column.name)
            for schema in ("inputs", "used") if is_copied else ("inputs",):
                name = quoted(column.name)
                execute(con, f"UPDATE {schema}.{spec.name} SET {name} = ? WHERE {name} IS NULL", column.default)


def _migrate(path: Path) -> list[str]:
    """Bring the tables up to date. Returns what the file's owner should know."""
    from alembic import command

    from evapdb.database.taken_names import make_way_for_new_tables

    config = alembic_config()
    with engine_for(path).begin() as connection:
        notes = make_way_for_new_tables(connection)
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
    return notes


def _renew_dictionary(path: Path) -> set[LayerTable]:
    """Describe the migrated tables, and fill their new columns. Returns the shipped tables that have been edited."""
    from evapdb.database.dictionary import write_dictionary

    with attach(path, write=True) as con, transaction(con):
        known = set(con.execute("SELECT tableName, columnName FROM columnDictionary").fetchall())
        write_dictionary(con)
        shipped = BuiltInTables(con, read_catalog(con))
        edited = shipped.edited(shipped.hashes())
        if known:
            _fill_new_columns(con, known)
    return edited


def _fill(con: Connection, sources: list[Source], kept: Collection[LayerTable] = ()) -> list[str]:
    """Write what comes with the program. Returns what the file's owner should know."""
    notes = write_defaults(con, sources, kept) + write_views(con)
    execute(con, "UPDATE fileFormat SET filledRevision = ?", revisions()[-1])
    return notes


@logged_stage(logger, "Building the defaults")
def _build(path: Path) -> None:
    from evapdb.database.dictionary import write_dictionary
    from evapdb.database.layout import create_tables

    with connect(path) as con:
        con.execute(f"ATTACH {literal(str(path))} AS evapdb ({_STORAGE}); USE evapdb; {SPARE_CODECS}; {_NO_LOG}")
        with expanded_defaults(con) as sources, transaction(con):
            create_tables(con)
            write_dictionary(con)
            _fill(con, sources)
        con.execute("CHECKPOINT")


@contextmanager
def _new_file() -> Iterator[Path]:
    """Give a file with the built-in defaults, to be copied. It is built once, and kept in the user's cache folder."""
    kept = cache_folder() / f"new-{revisions()[-1]}-evapdb-{__version__}-duckdb-{duckdb.__version__}.duckdb"
    if os.path.isfile(kept):  # noqa: PTH113, as Path's raises an error in a folder that cannot be read
        yield kept
        return
    with scratch_folder() as folder:
        _build(built := folder / "new.duckdb")
        with suppress(OSError, EvapdbError):  # a user with no cache folder builds it each time
            kept.parent.mkdir(parents=True, exist_ok=True)
            with _spare(kept) as spare:
                shutil.copyfile(built, spare)
                spare.replace(kept)
        yield built


def fill_new_database(con: Connection) -> None:
    """Give the database in use our tables, defaults and views: all of them, or none."""
    with _new_file() as new_file:
        con.execute(f"ATTACH {literal(str(new_file))} AS evapdb_new (READ_ONLY)")
        try:
            with transaction(con):
                con.execute(f"COPY FROM DATABASE evapdb_new TO {quoted(scalar(con, 'SELECT current_database()'))}")
        finally:
            con.execute("DETACH evapdb_new")


def _bring_up_to_date(path: Path, keep_edits: bool) -> list[str]:
    with connect(path) as con, expanded_defaults(con) as sources:
        notes = _migrate(path)
        edited = _renew_dictionary(path)
        attach(path, write=True, con=con).execute(_NO_LOG)
        with transaction(con):
            notes += _fill(con, sources, edited if keep_edits else ())
            notes += record_older_projections(con)
        complete_saved_inputs(con)
        con.execute("CHECKPOINT")
    return notes


@contextmanager
def _spare(path: Path) -> Iterator[Path]:
    spare = spare_beside(path)
    try:
        yield spare
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        for leftover in (spare, log_of(spare)):
            with suppress(OSError):
                leftover.unlink()


def create_file(path: Path) -> None:
    """A new file with the built-in defaults."""
    if not path.parent.is_dir():
        raise EvapdbError(f"The folder {path.parent} does not exist. Create it, or choose another file with --db.")
    if not os.access(path.parent, os.W_OK):
        raise EvapdbError(f"{path} cannot be made, because its folder is read-only. Choose another file with --db.")
    connect(path).close()  # which refuses a path that DuckDB cannot take
    with _spare(path) as spare, _new_file() as new_file:
        shutil.copyfile(new_file, spare)
        if path.exists():
            raise EvapdbError(f"Another program made {path} in the meantime. Try again.")
        log_of(path).unlink(missing_ok=True)  # the log of a deleted file must not be replayed into this one
        spare.replace(path)


def _stamp(path: Path) -> tuple[int, ...]:
    """Any write to a database changes this."""
    facts = path.stat()
    return facts.st_ino, facts.st_size, facts.st_mtime_ns, log_of(path).exists()


def _swap_in(spare: Path, path: Path, lock: Connection) -> None:
    """Replace a file that ``lock`` has open, so that nobody can write to the old one in between."""
    lock.execute("PRAGMA disable_checkpoint_on_shutdown")
    if os.name == "nt":  # which replaces no open file, ours or anyone's
        lock.close()
    spare.replace(path)


@logged_stage(logger, "Upgrading the file")
def upgrade_file(path: Path, *, keep_edits: bool = True) -> tuple[Path, list[str]]:
    """Back an older file up, then upgrade it. Returns the backup's path, and notes for the file's owner.

    DuckDB's own lock keeps every other program out until the new file is in place. It cannot be held during the copy,
    as closing a file gives up a process's locks on it, so the file is checked not to have changed since.
    """
    with attach(path, write=True) as con:
        revision, is_current = read_format(con, path)
        con.execute("CHECKPOINT")
    with _spare(path) as spare, _spare(path) as spare_backup:
        stamp = _stamp(path)
        shutil.copy2(path, spare)
        with attach(path, write=True) as lock:
            if stamp != _stamp(path) or (is_current and keep_edits):
                raise EvapdbError(f"Another program has just changed or upgraded {path}. Nothing is lost; try again.")
            shutil.copy2(spare, spare_backup)
            with attach(spare, write=True) as con:
                drop_views(con)
            notes = _bring_up_to_date(spare, keep_edits)
            backups = (Path(f"{path}.{revision}{f'-{n}' if n else ''}.bak") for n in count())
            backup = spare_backup.replace(next(name for name in backups if not name.exists()))
            _swap_in(spare, path, lock)
    return backup, notes


def compact_file(path: Path) -> None:
    """Copy everything in a file to a new one, which has none of the room that deleted rows took."""
    with _spare(path) as spare, connect(path) as con:
        con.execute(f"ATTACH {literal(str(spare))} AS compacted ({_STORAGE})")
        attach(path, write=True, con=con)
        con.execute("CHECKPOINT evapdb; COPY FROM DATABASE evapdb TO compacted; CHECKPOINT compacted; DETACH compacted")
        if spare.stat().st_size < path.stat().st_size:
            shutil.copymode(path, spare)
            _swap_in(spare, path, con)
