"""The formats that a file can have, and how Alembic reaches them."""

from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from alembic.config import Config
    from sqlalchemy import Engine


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
    from sqlalchemy import URL, NullPool, create_engine

    # Small blocks, because most of the many tables are small.
    settings = {
        "storage_compatibility_version": "v1.4.0",
        "default_block_size": 65536,
        "autoinstall_known_extensions": False,
    }
    url = URL.create("duckdb", database=str(path))
    return create_engine(url, poolclass=NullPool, connect_args={"config": settings})
