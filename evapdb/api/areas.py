"""Areas: named sets of counties."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from evapdb.county_names import counties as known_counties
from evapdb.county_names import county_name
from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError, warn
from evapdb.request import DEFAULT_FILE
from evapdb.storage import areas
from evapdb.storage.loaded_files import record_loaded_files
from evapdb.text import listing

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.readers.areas import Counties
    from evapdb.readers.frames import Source


def set_area(name: str, counties: "Counties" = (), *, file: "Source | None" = None, db: Db = DEFAULT_FILE) -> None:
    """Make an area, or replace its counties.

    Parameters
    ----------
    name : str
        The area's name.
    counties : list or dict, optional
        Its counties, with the share of any that is only partly in it, as in ``[36061, "Orange, NY=40%"]`` or
        ``{36061: 1, 36071: 0.4}``.
    file : path or DataFrame, optional
        In place of ``counties``: a table with the columns ``countyID`` and ``share``.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    """
    from evapdb.readers.areas import shares_in_table, shares_in_words

    shares = shares_in_words(counties)
    if bool(shares) == (file is not None):
        raise EvapdbError('Give either the counties, such as 36061 "Orange, NY=40%", or a --file of them.')
    shares = shares if file is None else shares_in_table(file)
    with open_database(db, write=True, create=True) as con:
        areas.write_area(con, name, shares)
        record_loaded_files(con, [Path(file)] if isinstance(file, str | PathLike) else [])
    if unknown := sorted(set(shares) - set(known_counties())):
        warn(f"No county has the FIPS code {listing(unknown)}. Correct it, unless you load that place's own tables.")


def list_areas(*, db: Db = DEFAULT_FILE) -> "DataFrame":
    """List the areas.

    Parameters
    ----------
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pandas.DataFrame
        A row for each county of each area, with its share.
    """
    with open_database(db) as con:
        rows = con.execute("SELECT areaName, countyID, coalesce(share, 1) AS share FROM areaCounty ORDER BY ALL").df()
    rows.insert(2, "county", rows["countyID"].map(county_name))
    return rows


def delete_area(name: str, *, db: Db = DEFAULT_FILE) -> None:
    """Delete an area. The runs that were made for it keep their own copy.

    Parameters
    ----------
    name : str
        The area's name.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    """
    with open_database(db, write=True) as con:
        areas.delete_area(con, name)
