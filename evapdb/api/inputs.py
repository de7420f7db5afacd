"""Making a file, and getting tables into it."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from evapdb.database.open_database import IN_MEMORY, OpenDatabase, add_our_tables
from evapdb.database.opening import Db, file_to_replace, locate, open_database
from evapdb.errors import EvapdbError, pass_on
from evapdb.keywords import listed, some_counties
from evapdb.progress import Progress, reporting
from evapdb.request import DEFAULT_FILE, Ids, StrPath, Words
from evapdb.sqltext import Connection

if TYPE_CHECKING:
    from evapdb.readers.frames import Source, Tables
    from evapdb.readers.load import LoadReport


def init(*, db: Db = DEFAULT_FILE) -> None:
    """Make a new file with the built-in defaults, or add evapdb's tables to your own DuckDB connection's database.

    Parameters
    ----------
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    """
    place = locate(db)
    if isinstance(place, Connection):
        add_our_tables(place)
    elif db != IN_MEMORY and (isinstance(place, OpenDatabase) or place.exists()):
        raise EvapdbError(
            f"{db} already exists, and is left as it is. Choose another file with --db, or delete it first."
        )
    with open_database(db, create=True):
        pass


def restore_defaults(*, db: Db = DEFAULT_FILE) -> Path:
    """Undo every edit of the rows that come with evapdb.

    Parameters
    ----------
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pathlib.Path
        The path of a backup that still has the edits.
    """
    from evapdb.database.upgrade import upgrade_file

    with file_to_replace(db) as path:
        return upgrade_file(path, keep_edits=False)[0]


def compact(*, db: Db = DEFAULT_FILE) -> tuple[int, int]:
    """Give back the room that deleted runs and scenarios took.

    Parameters
    ----------
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    tuple[int, int]
        The file's size before and after [bytes].
    """
    from evapdb.database.upgrade import compact_file

    with file_to_replace(db) as path:
        before = path.stat().st_size
        compact_file(path)
        return before, path.stat().st_size


def import_moves(
    path: "StrPath | Mapping[str, Source] | None" = None,
    *,
    download: bool | str = False,
    mirror: str | None = None,
    sha256: str | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
) -> "LoadReport":
    """Make EPA's default database the defaults.

    Parameters
    ----------
    path : path or dict, optional
        Its zip, a .sql or .sql.gz dump, a folder of CSV files, or data frames by table.
    download : bool or str, optional
        In place of ``path``: fetch MOVES5's database, or that of a release such as ``"4.0.1"``, unless it is in the
        cache.
    mirror : str, optional
        Another address for the zip, or for its folder.
    sha256 : str, optional
        The checksum of a file that is not EPA's own.
    progress : callable or bool, optional
        True shows a bar, and False none. A function is called with the work done and its total. By default a
        notebook shows a bar.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    LoadReport
        What was ``loaded`` and ``ignored``, with ``notes`` and ``warnings``.
    """
    from evapdb.readers.frames import given_tables
    from evapdb.readers.moves_import import import_defaults

    if (path is None) != bool(download):
        raise EvapdbError("Give either the path of EPA's database, or --download.")
    if path is not None and (mirror or sha256):
        raise EvapdbError("--mirror and --sha256 go with --download, not with a path.")
    notes = []
    if path is None:
        from evapdb.readers.download import fetch_database

        release = "" if download is True else str(download)
        with reporting(progress, "bytes") as downloaded:
            path, was_cached = fetch_database(release, mirror, sha256, downloaded)
        notes.append(
            f"Nothing was downloaded: {path} is in the cache." if was_cached else f"The download is kept as {path}."
        )
    elif not isinstance(path, Mapping) and not Path(path).exists():
        raise EvapdbError(
            f"{path} does not exist. EPA's database is the zip in database/Setup of a MOVES installation, "
            "and --download fetches it."
        )
    with open_database(db, write=True, create=True) as con:
        report = import_defaults(con, given_tables(path) if isinstance(path, Mapping) else Path(path))
    report.notes[:0] = notes
    pass_on(report.warnings)
    return report


def load(
    paths: "Tables",
    *,
    scenario: str | None = None,
    table: str | None = None,
    county: Ids | None = None,
    over: str | None = None,
    scale: str | None = None,
    skip: Words = (),
    no_im: bool = False,
    energy_units: str | None = None,
    time_zone: str | None = None,
    temperature_units: str | None = None,
    station: str | None = None,
    db: Db = DEFAULT_FILE,
) -> "LoadReport":
    """Load input tables into a scenario. If any cannot be read, nothing is loaded.

    Parameters
    ----------
    paths : path, DataFrame, list or dict
        Files, folders, zips, workbooks or data frames. A dict names their tables, as in ``{"zoneMonthHour":
        frame}``.
    scenario : str, optional
        The scenario, which is made if it is new. Weather with none goes to the one named weather.
    table : str, optional
        The table, where neither its name nor its columns tell.
    county : int, str or list, optional
        The county that the tables are for. A record of weather can be for several.
    over : str, optional
        A scenario or method to lay this one over.
    scale : str, optional
        Whose its population and VMT are: ``"county"``, ``"national"``, or ``"run"`` to leave that to each run.
    skip : str or list of str, optional
        Files or sheets to leave out. ``*`` matches anything.
    no_im : bool, optional
        Say that there is no I/M program.
    energy_units : str, optional
        The unit of energy in MOVES's output: J, kJ or MMBtu.
    time_zone : str, optional
        The clock of weather that names none, such as ``"America/Chicago"`` or ``"UTC-6"``.
    temperature_units : str, optional
        The unit of weather that names none: F, C, K or tenths-C.
    station : str, optional
        The station, in a file of weather that has several.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    LoadReport
        What was ``loaded`` and ``ignored``, with ``notes`` and ``warnings``.
    """
    from evapdb.readers.frames import given_tables
    from evapdb.readers.load import load_tables

    given, counties = given_tables(paths), some_counties(county)
    with open_database(db, write=True, create=True) as con:
        report = load_tables(
            con,
            given,
            scenario,
            table=table,
            counties=counties,
            over=over,
            scale=scale,
            skip=listed(skip),
            no_im=no_im,
            energy_units=energy_units,
            time_zone=time_zone,
            temperature_units=temperature_units,
            station=station,
        )
    pass_on(report.warnings)
    return report
