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
    """Each scenario and method, with the tables that it holds."""
    with open_database(db) as con:
        return con.execute(scenarios.list_query(con)).df()


def diff_scenarios(a: str, b: str | None = None, *, db: Db = DEFAULT_FILE) -> "DataFrame":
    """The values that differ between two scenarios, or between the defaults and one."""
    first, second = (a, b) if b else (None, a)
    with open_database(db) as con:
        return con.execute(differences_query(con, first, second)).df()


def copy_scenario(source: str, target: str, *, db: Db = DEFAULT_FILE) -> None:
    """Copy a scenario to a new name."""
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
    """Carry a scenario, or ``"built-in"``, to other years as a new scenario over it. Returns the assumptions.

    Growth is a rate a year, such as ``0.01`` or ``"1% where source_type=21"``; by default it is the nation's.
    ``electric`` has shares of sales by model year, such as ``{2030: 0.35, 2040: 0.8}``.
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
    """Make an empty scenario, or change what one lies over ("" for nothing), or its scale."""
    with open_database(db, write=True) as con, transaction(con):
        scenarios.open_scenario(con, name, over=over, scale=scale)


def delete_scenario(name: str, *, db: Db = DEFAULT_FILE) -> None:
    """Delete a scenario. Its runs keep their inputs and results."""
    with open_database(db, write=True) as con:
        scenarios.delete_scenario(con, name)
