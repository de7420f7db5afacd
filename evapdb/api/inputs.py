"""Getting tables in and out."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from evapdb.database.opening import open_file
from evapdb.errors import EvapdbError
from evapdb.keywords import listed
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


def import_moves(path: StrPath, *, db: StrPath = DEFAULT_FILE) -> "LoadReport":
    """Make EPA's default database the defaults.

    ``path`` is its zip, a .sql or .sql.gz dump, or a folder of CSV files.
    """
    from evapdb.reading.moves_import import import_defaults

    if not Path(path).exists():
        raise EvapdbError(
            f"{path} does not exist. EPA's database is the zip in database/Setup of a MOVES installation."
        )
    with open_file(db, write=True, create=True) as con:
        return import_defaults(con, Path(path))


def load(
    paths: StrPath | Iterable[StrPath],
    *,
    scenario: str,
    table: str | None = None,
    county: int | None = None,
    over: str | None = None,
    scale: str | None = None,
    skip: Words = (),
    no_im: bool = False,
    energy_units: str | None = None,
    db: StrPath = DEFAULT_FILE,
) -> "LoadReport":
    """Load files, folders, zips or workbooks into a scenario. The keywords are ``evapdb load``'s flags."""
    from evapdb.reading.load import load_tables

    with open_file(db, write=True, create=True) as con:
        files = [Path(path) for path in listed(paths)]
        return load_tables(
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
        )


def export(
    path: StrPath,
    *,
    table: Words = (),
    scenario: str | None = None,
    query: str | None = None,
    template: str | None = None,
    county: int | None = None,
    year: int | None = None,
    run: int | None = None,
    format: str | None = None,
    db: StrPath = DEFAULT_FILE,
) -> dict[str, int]:
    """Write tables, a scenario, a query or a template to a file or folder. Returns the rows of each table."""
    from evapdb.exports.files import write_tables
    from evapdb.exports.tables import export_queries

    tables = listed(table)
    if query is not None and (tables or scenario or template):
        raise EvapdbError("Export either a --query, or tables. Not both at once.")
    with open_file(db) as con:
        queries = (
            {"query": query}
            if query is not None
            else export_queries(con, tables, scenario, template, county, year, run)
        )
        return write_tables(con, queries, Path(path), format)
