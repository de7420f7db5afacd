"""Lookups, and files for SMOKE."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from evapdb.running.engine import Resources
from evapdb.running.options import Options, listed
from evapdb.storage.file import DEFAULT_FILE, StrPath, open_file

if TYPE_CHECKING:
    from evapdb.reporting.smoke import Written


def lookup(
    temperatures: str | Iterable[float] = "0:120:5",
    profiles: StrPath | Sequence[tuple[float, float]] | None = None,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    db: StrPath = DEFAULT_FILE,
    **selection: Unpack[Options],
) -> int:
    """Fill the rate tables for steady temperatures and daily profiles, which are a file or (low, high) pairs in °F."""
    from evapdb.running.lookup import start_lookup

    with open_file(db, write=True, create=True) as con:
        return start_lookup(con, temperatures, profiles, selection, Resources(workers, scheduler))


def export_smoke(
    folder: StrPath,
    *,
    run: int | Iterable[int] = (),
    name: str = "evapdb",
    add_to: StrPath | Iterable[StrPath] = (),
    by_process: bool = False,
    db: StrPath = DEFAULT_FILE,
) -> "Written":
    """Write SMOKE's RPD, RPV and RPP tables and their list files; by default from the latest rates run."""
    from evapdb.reporting.smoke import write_smoke

    with open_file(db) as con:
        return write_smoke(
            con, Path(folder), listed(run), name, [Path(each) for each in listed(add_to)], not by_process
        )


def export_ff10(path: StrPath, *, run: int | None = None, db: StrPath = DEFAULT_FILE) -> "Written":
    """Write an inventory run as FF10; by default the latest."""
    from evapdb.reporting.ff10 import write_ff10

    with open_file(db) as con:
        return write_ff10(con, Path(path), run)
