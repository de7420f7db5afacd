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
    """Write SMOKE's RPD, RPV and RPP tables and the files that go with them; by default from the latest rates run.

    ``mcxref`` says which counties each of the run's stands for, and ``mfmref`` which months each of its months does.
    """
    from evapdb.exports.smoke.rates import SmokeExport, write_smoke

    exhaust = [Path(each) for each in listed(add_to)]
    counties, months = (None if each is None else Path(each) for each in (mcxref, mfmref))
    with open_database(db) as con:
        written = write_smoke(
            con, SmokeExport(Path(folder), listed(run), name, exhaust, not by_process, counties, months)
        )
    pass_on(written.warnings)
    return written


def export_ff10(path: StrPath, *, run: int | None = None, step: str = "year", db: Db = DEFAULT_FILE) -> "Written":
    """Write an inventory run as FF10; by default the latest. For a run of dates, ``step`` can be day or hour."""
    from evapdb.exports.smoke.ff10 import write_ff10

    with open_database(db) as con:
        written = write_ff10(con, Path(path), run, step)
    pass_on(written.warnings)
    return written
