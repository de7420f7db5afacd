"""Making, upgrading and compacting files. Each works on a spare file and swaps it in, so that it is all or nothing."""

import os
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from evapdb.database.revisions import BLOCK_BYTES, STORAGE_VERSION, alembic_config, engine_for, revisions
from evapdb.database.seed import Source, expand_defaults, write_defaults
from evapdb.errors import EvapdbError
from evapdb.files import cannot_write, scratch_folder, spare_beside
from evapdb.runs.kept import complete_kept_inputs
from evapdb.sqltext import Connection, literal, quoted, scalar, transaction
from evapdb.storage.catalog import read_catalog
from evapdb.storage.file import SPARE_CODECS, attach, connect
from evapdb.storage.views import drop_views, write_views

_STORAGE = f"TYPE duckdb, BLOCK_SIZE {BLOCK_BYTES}, STORAGE_VERSION '{STORAGE_VERSION}'"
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
                con.execute(f"UPDATE {schema}.{spec.name} SET {name} = ? WHERE {name} IS NULL", [column.default])


def _migrate(path: Path) -> None:
    """Bring the tables and their dictionary up to date."""
    from alembic import command

    from evapdb.database.dictionary import write_dictionary

    config = alembic_config()
    with engine_for(path).begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
    with attach(path, write=True) as con, transaction(con):
        known = set(con.execute("SELECT tableName, columnName FROM columnDictionary").fetchall())
        write_dictionary(con)
        if known:
            _fill_new_columns(con, known)


def _fill(con: Connection, sources: list[Source]) -> list[str]:
    """Write what comes with the program. Returns what the file's owner should know."""
    con.execute("SET checkpoint_threshold = '1KB'")  # straight to the file, not first to its log
    with transaction(con):
        notes = write_defaults(con, sources) + write_views(con)
        con.execute("UPDATE fileFormat SET filledRevision = ?", [revisions()[-1]])
    return notes


def _make(path: Path) -> None:
    with connect(path) as con, con.cursor() as in_memory, ThreadPoolExecutor(1) as helper:
        sources = helper.submit(expand_defaults, in_memory)  # DuckDB works on these while Python imports the schema
        from evapdb.database.dictionary import write_dictionary
        from evapdb.database.layout import create_tables

        con.execute(f"ATTACH {literal(str(path))} AS evapdb ({_STORAGE}); USE evapdb; {SPARE_CODECS}")
        with transaction(con):
            create_tables(con)
            write_dictionary(con)
        _fill(con, sources.result())
        con.execute("CHECKPOINT")


def _bring_up_to_date(path: Path) -> list[str]:
    with connect(path) as con, ThreadPoolExecutor(1) as helper:
        sources = helper.submit(expand_defaults, con)
        _migrate(path)
        sources.result()
        attach(path, write=True, con=con)
        notes = _fill(con, sources.result())
        complete_kept_inputs(con)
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
        for leftover in (spare, Path(f"{spare}.wal")):
            with suppress(OSError):
                leftover.unlink()


def create_file(path: Path) -> None:
    """A new file with the built-in defaults."""
    if not path.parent.is_dir():
        raise EvapdbError(f"The folder {path.parent} does not exist. Create it, or choose another file with --db.")
    if not os.access(path.parent, os.W_OK):
        raise EvapdbError(f"{path} cannot be made, because its folder is read-only. Choose another file with --db.")
    connect(path).close()  # which refuses a path that DuckDB cannot take
    with _spare(path) as spare, scratch_folder() as folder:
        _make(folder / "new.duckdb")  # away from the user's folder, where a kill would leave it
        shutil.move(folder / "new.duckdb", spare)
        if path.exists():
            raise EvapdbError(f"Another program made {path} in the meantime. Try again.")
        Path(f"{path}.wal").unlink(missing_ok=True)  # the log of a deleted file must not be replayed into this one
        spare.replace(path)


def upgrade_file(path: Path, revision: str) -> tuple[Path, list[str]]:
    """Back an older file up, then upgrade it. Returns the backup's path, and notes for the file's owner."""
    with attach(path, write=True) as con:
        con.execute("CHECKPOINT")
    backups = (Path(f"{path}.{revision}{f'-{n}' if n else ''}.bak") for n in count())
    backup = next(name for name in backups if not name.exists())
    with _spare(path) as spare:
        shutil.copy2(path, spare)
        spare.replace(backup)
        shutil.copy2(path, spare)
        with attach(spare, write=True) as con:
            drop_views(con)
        notes = _bring_up_to_date(spare)
        spare.replace(path)
    return backup, notes


def compact_file(path: Path) -> None:
    """Copy everything in a file to a new one, which has none of the room that deleted rows took."""
    with _spare(path) as spare:
        with connect(path) as con:
            con.execute(f"ATTACH {literal(str(spare))} AS compacted ({_STORAGE})")
            attach(path, write=True, con=con)
            con.execute("CHECKPOINT evapdb; COPY FROM DATABASE evapdb TO compacted; CHECKPOINT compacted")
        if spare.stat().st_size < path.stat().st_size:
            shutil.copymode(path, spare)
            spare.replace(path)
