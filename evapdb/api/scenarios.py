"""Scenarios and methods, once their tables are loaded."""

from typing import TYPE_CHECKING

from evapdb.database.opening import Db, open_database
from evapdb.request import DEFAULT_FILE
from evapdb.sqltext import transaction
from evapdb.storage import scenarios

if TYPE_CHECKING:
    from pandas import DataFrame


def list_scenarios(*, db: Db = DEFAULT_FILE) -> "DataFrame":
    """Each scenario and method, with the tables that it holds."""
    with open_database(db) as con:
        return con.execute(scenarios.list_query(con)).df()


def diff_scenarios(a: str, b: str | None = None, *, db: Db = DEFAULT_FILE) -> "DataFrame":
    """The values that differ between two scenarios, or between the defaults and one."""
    first, second = (a, b) if b else (None, a)
    with open_database(db) as con:
        return con.execute(scenarios.differences_query(con, first, second)).df()


def copy_scenario(source: str, target: str, *, db: Db = DEFAULT_FILE) -> None:
    """Copy a scenario to a new name."""
    with open_database(db, write=True) as con:
        scenarios.copy_scenario(con, source, target)


def set_scenario(name: str, *, over: str | None = None, scale: str | None = None, db: Db = DEFAULT_FILE) -> None:
    """Make an empty scenario, or change what one lies over ("" for nothing), or its scale."""
    with open_database(db, write=True) as con, transaction(con):
        scenarios.open_scenario(con, name, over=over, scale=scale)


def delete_scenario(name: str, *, db: Db = DEFAULT_FILE) -> None:
    """Delete a scenario. Its runs keep their inputs and results."""
    with open_database(db, write=True) as con:
        scenarios.delete_scenario(con, name)
