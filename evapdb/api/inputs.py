"""Getting tables in and out."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from evapdb.database.opening import naming_file, open_file
from evapdb.errors import EvapdbError, pass_on, warn
from evapdb.keywords import listed, one_county
from evapdb.request import DEFAULT_FILE, StrPath, Words

if TYPE_CHECKING:
    from evapdb.reading.load import LoadReport


def init(*, db: StrPath = DEFAULT_FILE) -> None:
    """Make a new file with the built-in defaults."""
    if Path(db).exists():
        raise EvapdbError(
            f"{db} already exists, and is left as it is. Choose another file with --db, or delete it first."
        )
    with open_file(db, create=True):
        pass


def compact(*, db: StrPath = DEFAULT_FILE) -> tuple[int, int]:
    """Give back the room that deleted runs and scenarios took. Returns the file's bytes before and after."""
    from evapdb.database.upgrade import compact_file

    with open_file(db, write=True):  # which refuses a file that is not ours, and upgrades an older one
        pass
    before = Path(db).stat().st_size
    with naming_file(Path(db)):
        compact_file(Path(db).resolve())
    return before, Path(db).stat().st_size


def import_moves(
    path: StrPath | None = None,
    *,
    download: bool | str = False,
    mirror: str | None = None,
    sha256: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    db: StrPath = DEFAULT_FILE,
) -> "LoadReport":
    """Make EPA's default database the defaults.

    ``path`` is its zip, a .sql or .sql.gz dump, or a folder of CSV files. Or ``download`` fetches MOVES5's, or that of
    a release such as ``"4.0.1"``, unless it is in the cache. ``mirror`` is another address for it, and ``sha256`` the
    checksum of a file that is not EPA's own. ``progress`` is called with the bytes so far, and their total or 0.
    """
    from evapdb.reading.moves_import import import_defaults

    if (path is None) != bool(download):
        raise EvapdbError("Give either the path of EPA's database, or --download.")
    if path is not None and (mirror or sha256):
        raise EvapdbError("--mirror and --sha256 go with --download, not with a path.")
    notes = []
    if path is None:
        from evapdb.reading.download import fetch_database

        release = "" if download is True else str(download)
        path, was_cached = fetch_database(release, mirror, sha256, progress or (lambda done, total: None))
        notes.append(
            f"Nothing was downloaded: {path} is in the cache." if was_cached else f"The download is kept as {path}."
        )
    elif not Path(path).exists():
        raise EvapdbError(
            f"{path} does not exist. EPA's database is the zip in database/Setup of a MOVES installation, "
            "and --download fetches it."
        )
    with open_file(db, write=True, create=True) as con:
        report = import_defaults(con, Path(path))
    report.notes[:0] = notes
    pass_on(report.warnings)
    return report


def load(
    paths: StrPath | Iterable[StrPath],
    *,
    scenario: str,
    table: str | None = None,
    county: int | str | None = None,
    over: str | None = None,
    scale: str | None = None,
    skip: Words = (),
    no_im: bool = False,
    energy_units: str | None = None,
    time_zone: str | None = None,
    db: StrPath = DEFAULT_FILE,
) -> "LoadReport":
    """Load files, folders, zips or workbooks into a scenario. The keywords are ``evapdb load``'s flags."""
    from evapdb.reading.load import load_tables

    files, county = [Path(path) for path in listed(paths)], one_county(county)
    with open_file(db, write=True, create=True) as con:
        report = load_tables(
            con,
            files,
            scenario,
            table=table,
            county=county,
            over=over,
            scale=scale,
            skip=listed(skip),
            no_im=no_im,
            energy_units=energy_units,
            time_zone=time_zone,
        )
    pass_on(report.warnings)
    return report


def export(
    path: StrPath,
    *,
    table: Words = (),
    scenario: str | None = None,
    query: Words | None = None,
    template: str | None = None,
    county: int | str | None = None,
    year: int | None = None,
    run: int | None = None,
    format: str | None = None,
    db: StrPath = DEFAULT_FILE,
) -> dict[str, int]:
    """Write tables, a scenario, queries or a template to a file or folder. Returns the rows of each table."""
    from evapdb.exports.files import format_of, write_tables
    from evapdb.exports.tables import export_queries
    from evapdb.storage.queries import confine, run_query

    tables, theirs, target = listed(table), [] if query is None else listed(query), Path(path)
    county = one_county(county)
    if theirs and (tables or scenario or template):
        raise EvapdbError("Export either a --query, or tables. Not both at once.")
    if not theirs:
        with open_file(db) as con:
            return write_tables(con, export_queries(con, tables, scenario, template, county, year, run), target, format)

    if (county, year, run) != (None, None, None):
        warn("--county, --year and --run do nothing to a --query. Put them in its WHERE.")
    is_parquet = format_of(target, format) == "parquet"
    if is_parquet:  # DuckDB writes this itself, so the queries must first show that they write nothing
        with open_file(db) as con:
            for each in confine(con, theirs)[0]:
                run_query(con, each).fetchnumpy()
    with open_file(db) as con:
        queries, inputs = confine(con, theirs, may_use_scratch=is_parquet)
        named = {f"query{number}" if number > 1 else "query": each for number, each in enumerate(queries, 1)}
        return write_tables(con, named, target, format, inputs=inputs)
