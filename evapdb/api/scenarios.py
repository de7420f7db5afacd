"""Scenarios and methods, once their tables are loaded."""

from typing import TYPE_CHECKING

from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError
from evapdb.inputs.differences import differences_query
from evapdb.keywords import parse_ids
from evapdb.request import DEFAULT_FILE, Ids
from evapdb.sqltext import execute, transaction
from evapdb.storage import scenarios

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.tools.projection.rates import Growths, Paths


def list_scenarios(*, db: Db = DEFAULT_FILE) -> "DataFrame":
    """List the scenarios and methods.

    Parameters
    ----------
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pandas.DataFrame
        A row for each, with the tables that it holds.
    """
    with open_database(db) as con:
        return con.execute(scenarios.list_query(con)).df()


def diff_scenarios(a: str, b: str | None = None, *, db: Db = DEFAULT_FILE) -> "DataFrame":
    """Find the values that differ between two scenarios, or between the defaults and one.

    Parameters
    ----------
    a : str
        A scenario.
    b : str, optional
        The other. Without it, the defaults are set against ``a``.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pandas.DataFrame
        A row for each value, with its table, key and column.
    """
    first, second = (a, b) if b else (None, a)
    with open_database(db) as con:
        return con.execute(differences_query(con, first, second)).df()


def copy_scenario(source: str, target: str, *, db: Db = DEFAULT_FILE) -> None:
    """Copy a scenario to a new name.

    Parameters
    ----------
    source, target : str
        The scenario, and the name of its copy.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    """
    with open_database(db, write=True) as con:
        scenarios.copy_scenario(con, source, target)


def project_scenario(
    base: str,
    new: str,
    *,
    year: Ids,
    from_year: int | None = None,
    population_growth: "Growths" = (),
    vmt_growth: "Growths" = (),
    electric: "Paths" = (),
    db: Db = DEFAULT_FILE,
) -> "DataFrame":
    """Carry a scenario to other years, as a new scenario over it.

    Parameters
    ----------
    base : str
        The scenario to start from, or ``"built-in"``.
    new : str
        The name of the new scenario.
    year : int, str or list
        The years to project to.
    from_year : int, optional
        The year to start from; by default the base's only one.
    population_growth, vmt_growth : float, str or list, optional
        Growth a year, such as ``0.01`` or ``"1% where source_type=21"``; by default the nation's.
    electric : dict, str or list, optional
        The electric share of light-duty sales by model year, such as ``{2030: 0.35, 2040: 0.8}``.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pandas.DataFrame
        The projection's assumptions.
    """
    from evapdb.tools.projection.base import Base
    from evapdb.tools.projection.project import Projection
    from evapdb.tools.projection.rates import parse_growths, parse_paths

    if not (years := sorted(set(parse_ids("year", year)))):
        raise EvapdbError("Give the years to project to, such as --year 2030,2040.")
    growths = parse_growths(population_growth), parse_growths(vmt_growth)
    with open_database(db, write=True, create=True) as con:
        start = Base(con, base, from_year)
        Projection(start, new, years, *growths).write(parse_paths(electric, start.year))
        query = "SELECT topic, assumption FROM projectionAssumption WHERE layer = ? ORDER BY rowid"
        return execute(con, query, new).df()


def set_scenario(name: str, *, over: str | None = None, scale: str | None = None, db: Db = DEFAULT_FILE) -> None:
    """Make an empty scenario, or change how one is laid over the others.

    Parameters
    ----------
    name : str
        The scenario.
    over : str, optional
        The scenario or method that it lies over, or ``""`` for none.
    scale : str, optional
        Whose its population and VMT are: ``"county"``, ``"national"``, or ``"run"`` to leave that to each run.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    """
    with open_database(db, write=True) as con, transaction(con):
        scenarios.open_scenario(con, name, over=over, scale=scale)


def delete_scenario(name: str, *, db: Db = DEFAULT_FILE) -> None:
    """Delete a scenario. Its runs keep their inputs and results.

    Parameters
    ----------
    name : str
        The scenario.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    """
    with open_database(db, write=True) as con:
        scenarios.delete_scenario(con, name)
