"""What ``run`` returns: the run's ID, from which its summary, tables and charts can be had."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evapdb.analysis.summary import summary, title
from evapdb.database.open_database import OpenDatabase
from evapdb.database.opening import Db, locate, open_database
from evapdb.errors import EvapdbError
from evapdb.inputs.changes.syntax import parse_changes
from evapdb.inputs.county_inputs import CountyInputs
from evapdb.keywords import change_texts, one_pollutant
from evapdb.request import DEFAULT_FILE, Changes
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection, execute, quoted, run_file
from evapdb.storage.catalog import read_catalog, table_named
from evapdb.storage.runs import CHUNK, Run, inventory_run, latest_run_id, read_run
from evapdb.text import db_flag

if TYPE_CHECKING:
    from pandas import DataFrame
    from plotly.graph_objects import Figure


class RunID(int):
    """A ``MOVESRunID``, which serves wherever an integer does. ``summary`` is the text that ``evapdb run`` prints."""

    summary: str
    _db: Path | OpenDatabase | Connection | None = None
    _started: object = None  #: a deleted run's ID can be given out again, but not at the same time on the same inputs

    def __getstate__(self) -> dict[str, Any]:
        """A connection cannot be pickled."""
        return {
            name: value
            for name, value in vars(self).items()
            if name != "_loaded" and not isinstance(value, OpenDatabase | Connection)
        }

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self.summary if len(printer.stack) == 1 else str(self))  # in a list, it is a number

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{escape(self.summary)}</pre>'

    @contextmanager
    def _opened(self) -> Iterator[Connection]:
        if self._db is None:
            raise EvapdbError(f"This is a copy, with no connection. Use evapdb.result({self}, db=...).")
        with open_database(self._db) as con:
            if _start_of(con, self) != self._started:
                raise EvapdbError(f"Run {self} has been deleted. `evapdb runs list` shows the runs.")
            yield con

    def _rows(self, con: Connection, schema: str, name: str) -> "DataFrame":
        query = f"SELECT * FROM {quoted(schema)}.{quoted(name)} WHERE MOVESRunID = {self:d} ORDER BY ALL"
        frame = con.execute(query).df()
        frame.attrs["title"] = f"Run {self}: {title(con, read_run(con, self))}"
        return frame

    def table(self, name: str = "emissions") -> "DataFrame":
        """Read this run's rows of a view.

        Parameters
        ----------
        name : str, optional
            The view, such as ``dailyEmissions``, ``movesOutput`` or ``ratePerDistance``.

        Returns
        -------
        pandas.DataFrame
            The rows, with the run's title in ``attrs``.
        """
        with self._opened() as con:
            columns = [column for _, column in run_file(con, "storage/columns_of", schema="main", name=name).fetchall()]
            if "MOVESRunID" not in columns:
                raise EvapdbError(
                    f"{name!r} is not a view of runs; docs/results.md lists them. For inputs, use inputs()."
                )
            return self._rows(con, "main", name)

    def inputs(self, table: str) -> "DataFrame":
        """Read the rows of an input table that this run used, after its changes.

        Parameters
        ----------
        table : str
            The input table, such as ``zoneMonthHour``.

        Returns
        -------
        pandas.DataFrame
            The rows of each county and year.
        """
        with self._opened() as con:
            name = table_named(read_catalog(con), table).name
            if name not in {name for *_, name, _ in run_file(con, "runs/saved_layers", run=int(self)).fetchall()}:
                raise EvapdbError(f"Run {self} did not use {name}. The view byRun.inputSets lists what it used.")
            return self._rows(con, "byRun", name)

    @cached_property
    def _loaded(self) -> dict[object, tuple[Run, list[list[CountyInputs]]]]:
        """The saved inputs of a small run, by the quantities that have been changed, since some need further tables."""
        return {}

    def evaluate(self, changes: Changes = ()) -> "DataFrame":
        """Compute this run again with further changes, in memory. Nothing is stored.

        The inputs of a small run stay in memory, so a loop of calls reads the file only once.

        Parameters
        ----------
        changes : str, dict or list, optional
            Changes as ``run(set=...)`` takes them, such as ``"leaks*=1.6"``. They follow the run's own.

        Returns
        -------
        pandas.DataFrame
            The key columns of ``movesOutput`` and its ``emissionQuant``, in the run's units, time step and breakdown.

        Examples
        --------
        >>> evapdb.result(1).evaluate("leaks*=1.6")["emissionQuant"].sum()  # doctest: +SKIP
        """
        from evapdb.analysis.what_if import base_inputs, emissions_with

        texts = change_texts(changes)
        parsed = parse_changes(texts)
        key = tuple((change.name, change.operator, change.limits.county) for change in parsed)
        if key not in self._loaded:
            with self._opened() as con:
                run = inventory_run(con, self)
                if len(run.counties) * len(run.years) > CHUNK:
                    return emissions_with(run, base_inputs(con, run, texts), parsed)
                self._loaded[key] = run, list(base_inputs(con, run, texts))
        return emissions_with(*self._loaded[key], parsed)

    def charts(self, pollutant: int | str | None = None) -> "dict[str, Figure]":
        """Draw the report's charts.

        Parameters
        ----------
        pollutant : int or str, optional
            The pollutant that leads; by default VOC.

        Returns
        -------
        dict[str, Figure]
            Plotly figures by name: ``hourly``, ``age``, ``type``, ``tank`` and ``canister``.
        """
        from evapdb.analysis.answers import studies_of
        from evapdb.exports.report.charts import run_charts

        with self._opened() as con:
            return run_charts(
                *studies_of(con, [inventory_run(con, self)], None, (), one_pollutant(pollutant), Workers())
            )


def _start_of(con: Connection, run_id: int) -> object:
    query = "SELECT runDateTime, minutesDuration, inputFingerprint FROM results.run WHERE MOVESRunID = ?"
    return execute(con, query, int(run_id)).fetchone()


def finished_run(con: Connection, run_id: int, db: Db, *, names_units: bool = False) -> RunID:
    finished, place = RunID(run_id), locate(db)

    def how_to_ask(query: str) -> str:
        return f'evapdb sql{db_flag(db)} "{query}"' if isinstance(place, Path) else f'evapdb.query("{query}", db=db)'

    finished.summary = summary(con, run_id, how_to_ask, names_units=names_units)
    # A path reaches a file whether or not it is still held open.
    place = place.path or place if isinstance(place, OpenDatabase) else place
    finished._db = place.absolute() if isinstance(place, Path) else place
    finished._started = _start_of(con, run_id)
    return finished


def result(run: int | None = None, *, db: Db = DEFAULT_FILE) -> RunID:
    """Get a finished run, as ``run`` returned it.

    Parameters
    ----------
    run : int, optional
        Its ID; by default the latest.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    RunID
        The run, with its ``summary``, tables and charts, and ``evaluate``.
    """
    with open_database(db) as con:
        return finished_run(con, latest_run_id(con) if run is None else run, db)
