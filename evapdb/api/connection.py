"""A database that stays open, with the API's functions as its methods."""

import inspect
from collections.abc import Callable
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, Self, TypeVar

from evapdb.api import (
    areas,
    bands,
    exports,
    exposures,
    facilities,
    inputs,
    queries,
    questions,
    results,
    runs,
    scenarios,
    smoke,
    vehicles,
)
from evapdb.api import methods as published_methods
from evapdb.database.open_database import IN_MEMORY, OpenDatabase
from evapdb.database.opening import locate, open_database
from evapdb.request import DEFAULT_FILE, StrPath
from evapdb.sqltext import cursor_of
from evapdb.storage.file import OpenHere

if TYPE_CHECKING:
    from sqlalchemy import Engine

P = ParamSpec("P")
R = TypeVar("R")


def _method(function: Callable[P, R]) -> Callable[Concatenate["Database", P], R]:
    """The function, with ``db=`` filled in."""

    @wraps(function)
    def method(self: "Database", /, *args: Any, **kwargs: Any) -> R:
        return function(*args, db=self, **kwargs)  # type: ignore[arg-type]

    signature = inspect.signature(function)
    parameters = [parameter for parameter in signature.parameters.values() if parameter.name != "db"]
    first = inspect.Parameter("self", inspect.Parameter.POSITIONAL_ONLY)
    method.__signature__ = signature.replace(parameters=[first, *parameters])  # type: ignore[attr-defined]
    return method


class Database(OpenDatabase):
    """What ``evapdb.connect`` gives. ``con`` is its DuckDB connection, and ``engine`` its SQLAlchemy engine."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"evapdb.connect({str(self.path or IN_MEMORY)!r})"

    @cached_property
    def engine(self) -> "Engine":
        """An engine whose connections are sessions of this database."""
        from duckdb_sqlalchemy import ConnectionWrapper
        from sqlalchemy import NullPool, create_engine

        return create_engine("duckdb://", creator=lambda: ConnectionWrapper(cursor_of(self.con)), poolclass=NullPool)

    check = _method(runs.check)
    compact = _method(inputs.compact)
    compare = _method(questions.compare)
    copy_scenario = _method(scenarios.copy_scenario)
    delete_area = _method(areas.delete_area)
    delete_runs = _method(runs.delete_runs)
    delete_scenario = _method(scenarios.delete_scenario)
    derive = _method(published_methods.derive)
    diff_scenarios = _method(scenarios.diff_scenarios)
    explain = _method(questions.explain)
    export = _method(exports.export)
    export_ff10 = _method(smoke.export_ff10)
    export_smoke = _method(smoke.export_smoke)
    exposure = _method(exposures.exposure)
    facility = _method(facilities.facility)
    facility_template = staticmethod(facilities.facility_template)
    high_emitters = _method(bands.high_emitters)
    import_moves = _method(inputs.import_moves)
    list_areas = _method(areas.list_areas)
    list_runs = _method(runs.list_runs)
    list_scenarios = _method(scenarios.list_scenarios)
    load = _method(inputs.load)
    lookup = _method(runs.lookup)
    methods = _method(published_methods.methods)
    project_scenario = _method(scenarios.project_scenario)
    query = _method(queries.query)
    report = _method(questions.report)
    restore_defaults = _method(inputs.restore_defaults)
    result = _method(results.result)
    run = _method(runs.run)
    run_pending = _method(runs.run_pending)
    set_area = _method(areas.set_area)
    set_scenario = _method(scenarios.set_scenario)
    stream = _method(queries.stream)
    sweep = _method(questions.sweep)
    uncertainty = _method(bands.uncertainty)
    vehicle = _method(vehicles.vehicle)
    vehicle_by_hour = _method(vehicles.vehicle_by_hour)


def connect(path: StrPath = DEFAULT_FILE, *, read_only: bool = False) -> Database:
    """Open a database and keep it open. It is made or upgraded if need be.

    Parameters
    ----------
    path : path, optional
        The file. ``":memory:"`` is a new database with no file.
    read_only : bool, optional
        Let other programs read the file too. Otherwise none can open it until it is closed.

    Returns
    -------
    Database
        The open database, which has the functions of the API as its methods.
    """
    if path == IN_MEMORY:
        return Database(None)
    with open_database(path, write=not read_only, create=not read_only):
        pass
    try:
        return Database(path, read_only=read_only)
    except OpenHere:
        if isinstance(held := locate(path), Database):  # as when a notebook's first cell is run again
            return held
        raise
