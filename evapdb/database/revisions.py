"""The formats that a file can have, and how Alembic reaches them."""

from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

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
    def seal(connection: Any, _: object) -> None:
        connection.execute("SET enable_external_access = false")

    return engine
