"""Making and upgrading files. Both work on a spare file and swap it in, so that a failure leaves nothing half done."""

import os
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from evapdb.defaults.seed import expand_defaults, write_defaults
from evapdb.errors import EvapdbError
from evapdb.sqltext import transaction
from evapdb.storage.file import attach, connect
from evapdb.storage.views import drop_views, write_views

if TYPE_CHECKING:
    from alembic.config import Config
    from sqlalchemy import Engine


def alembic_config() -> "Config":
    """Alembic's settings. The caller hands over a connection in ``attributes``."""
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(files("evapdb.migrations")).replace("%", "%%"))
    return config


def engine_for(path: Path) -> "Engine":
    """An engine whose files every supported DuckDB can open."""
    from sqlalchemy import URL, NullPool, create_engine

    # Small blocks, because most of the many tables are small.
    settings = {
        "storage_compatibility_version": "v1.4.0",
        "default_block_size": 65536,
        "autoinstall_known_extensions": False,
    }
    url = URL.create("duckdb", database=str(path))
    return create_engine(url, poolclass=NullPool, connect_args={"config": settings})


def _bring_up_to_date(path: Path) -> None:
    """Migrate the tables, then rewrite what comes with the program: dictionary, built-in data and views."""
    with connect(path) as con, ThreadPoolExecutor(1) as helper:
        sources = helper.submit(expand_defaults, con)  # DuckDB works on these while Python imports and migrates
        from alembic import command

        from evapdb.storage.dictionary import write_dictionary

        config = alembic_config()
        with engine_for(path).begin() as connection:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
        with attach(path, write=True) as other, transaction(other):
            write_dictionary(other)
        sources.result()
        attach(path, write=True, con=con)
        con.execute("SET checkpoint_threshold = '1KB'")  # straight to the file, not first to its log
        with transaction(con):
            write_defaults(con, sources.result())
            write_views(con)
        con.execute("CHECKPOINT")


@contextmanager
def _spare(path: Path) -> Iterator[Path]:
    spare = path.with_name(f"evapdb_{os.getpid()}.partial")
    leftovers = (spare, Path(f"{spare}.wal"))
    try:
        yield spare
    finally:
        for leftover in leftovers:
            leftover.unlink(missing_ok=True)


def create_file(path: Path) -> None:
    """A new file with the built-in defaults."""
    if not path.parent.is_dir():
        raise EvapdbError(f"The folder {path.parent} does not exist. Create it, or choose another file with --db.")
    if not os.access(path.parent, os.W_OK):
        raise EvapdbError(f"The folder {path.parent} cannot be written to. Choose another file with --db.")
    with _spare(path) as spare:
        _bring_up_to_date(spare)
        if path.exists():
            raise EvapdbError(f"Another program made {path} in the meantime. Try again.")
        Path(f"{path}.wal").unlink(missing_ok=True)  # the log of a deleted file must not be replayed into this one
        spare.replace(path)


def upgrade_file(path: Path, revision: str) -> Path:
    """Back an older file up, then upgrade it. Returns the backup's path."""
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
        _bring_up_to_date(spare)
        spare.replace(path)
    return backup
