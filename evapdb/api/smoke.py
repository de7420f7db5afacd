"""Files for SMOKE."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from evapdb.database.opening import Db, open_database
from evapdb.errors import pass_on
from evapdb.keywords import listed
from evapdb.request import DEFAULT_FILE, StrPath

if TYPE_CHECKING:
    from evapdb.exports.smoke.rates import Written


def export_smoke(
    folder: StrPath,
    *,
    run: int | Iterable[int] = (),
    name: str = "evapdb",
    add_to: StrPath | Iterable[StrPath] = (),
    by_process: bool = False,
    mcxref: StrPath | None = None,
    mfmref: StrPath | None = None,
    db: Db = DEFAULT_FILE,
) -> "Written":
    """Write SMOKE's RPD, RPV and RPP tables, and the files that go with them.

    Parameters
    ----------
    folder : path
        The folder to write to.
    run : int or list of int, optional
        Runs of rates; by default the latest.
    name : str, optional
        The middle of the files' names.
    add_to : path or list of paths, optional
        Exhaust tables, each of which is copied with these rates added.
    by_process : bool, optional
        Keep each process's own SCC, in place of the stock 72 and 62.
    mcxref : path, optional
        A file with each county's reference county, as in SMOKE's MCXREF.
    mfmref : path, optional
        A file with each month's fuel month, as in SMOKE's MFMREF.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    Written
        The ``files``, with ``notes`` and ``warnings``.
    """
    from evapdb.exports.smoke.rates import SmokeExport, write_smoke

    exhaust = [Path(path) for path in listed(add_to)]
    counties, months = (None if path is None else Path(path) for path in (mcxref, mfmref))
    with open_database(db) as con:
        written = write_smoke(
            con, SmokeExport(Path(folder), listed(run), name, exhaust, not by_process, counties, months)
        )
    pass_on(written.warnings)
    return written


def export_ff10(path: StrPath, *, run: int | None = None, step: str = "year", db: Db = DEFAULT_FILE) -> "Written":
    """Write an inventory as FF10, in short tons.

    Parameters
    ----------
    path : path
        The file.
    run : int, optional
        An inventory run; by default the latest.
    step : str, optional
        ``"year"``, with its months; or for a run of dates, ``"day"`` or ``"hour"``.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    Written
        The ``files``, with ``notes`` and ``warnings``.
    """
    from evapdb.exports.smoke.ff10 import write_ff10

    with open_database(db) as con:
        written = write_ff10(con, Path(path), run, step)
    pass_on(written.warnings)
    return written
