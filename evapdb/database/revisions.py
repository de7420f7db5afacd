"""The formats that a file can have, and how Alembic reaches them."""

from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, record, scalar

if TYPE_CHECKING:
    from alembic.config import Config
    from sqlalchemy import Engine

STORAGE_VERSION = "v1.4.0"
BLOCK_BYTES = 16384  # small, because most of the many tables are small


@cache
def revisions() -> list[str]:
    """Alembic's revisions, oldest first. Their files are named for them, so that this need not import Alembic."""
    scripts = files("evapdb.migrations").joinpath("versions").iterdir()
    return sorted(script.name.partition("_")[0] for script in scripts if script.name.endswith(".py"))


def read_format(con: Connection, name: object, remedy: str = "Choose another file with --db.") -> tuple[str, bool]:
    """A database's format, and whether it is up to date. Alembic alone migrates its tables, but does not refill it.

    ``remedy`` is for one that is not ours.
    """
    try:
        marks = record(con.execute("FROM fileFormat")) or {}
        revision = str(scalar(con, "SELECT version_num FROM alembic_version"))
    except (duckdb.CatalogException, duckdb.BinderException):
        marks = {}
    if marks.get("application") != "evapdb":
        raise EvapdbError(f"{name} is a DuckDB database, but not one made by evapdb. {remedy}")
    latest = revisions()[-1]
    if revision not in revisions():
        raise EvapdbError(
            f"{name} has format {revision}, from a newer evapdb; this one reads up to {latest}. "
            "Upgrade evapdb to open it."
        )
    return revision, revision == marks.get("filledRevision") == latest


def alembic_config() -> "Config":
    """Alembic's settings. The caller hands over a connection in ``attributes``."""
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(files("evapdb.migrations")).replace("%", "%%"))
    return config


def engine_for(path: Path | str) -> "Engine":
    """An engine whose files every supported DuckDB can open."""
    from sqlalchemy import NullPool, create_engine, event

    settings = {
        "storage_compatibility_version": STORAGE_VERSION,
        "default_block_size": BLOCK_BYTES,
        "autoinstall_known_extensions": False,
    }
    # A URL cannot hold every path, such as one with a question mark.
    engine = create_engine(
        "duckdb:///unnamed", poolclass=NullPool, connect_args={"database": str(path), "config": settings}
    )

    @event.listens_for(engine, "connect")
    def block_external_access(connection: Any, _: object) -> None:
        connection.execute("SET enable_external_access = false")

    return engine
