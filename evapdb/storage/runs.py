"""A run's row in ``results.run``: adding, reading and deleting it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property

from evapdb.calculators.selection import Selection, selection_of
from evapdb.errors import EvapdbError, UnfinishedRun
from evapdb.ids import Pollutant
from evapdb.request import Request
from evapdb.sqltext import Connection, column, execute, insert_row, integers, quoted, record, scalar, transaction
from evapdb.storage.layers import BUILT_IN, IMPORTED
from evapdb.storage.row_sets import delete_unused_sets
from evapdb.text import listing
from evapdb.version import __version__

#: Counties whose inputs are in memory at once.
CHUNK = 64


@dataclass(frozen=True, kw_only=True)
class Run(Request):
    """A completed request, and what was recorded when it was started."""

    id: int
    version: str
    default_database: str
    fingerprint: str
    repeats: int | None

    @cached_property
    def selection(self) -> Selection:
        return selection_of(self)

    def as_request(self) -> Request:
        """What the run was asked to do, without its name."""
        return replace(Request.from_columns(self.columns()), name="")


def chunks(counties: Sequence[int], shared_among: int = 1) -> list[Sequence[int]]:
    """Some counties, a chunk at a time."""
    size = min(CHUNK, math.ceil(len(counties) / shared_among))
    return [counties[first : first + size] for first in range(0, len(counties), size)]


def read_run(con: Connection, run_id: int, status: str = "finished") -> Run:
    row = record(execute(con, "FROM results.run WHERE MOVESRunID = ? AND status = ?", int(run_id), status))
    if row is None:
        raise EvapdbError(f"There is no {status} run {run_id}. `evapdb runs list` shows the runs.")
    return Run.from_columns(
        row,
        id=row["MOVESRunID"],
        version=row["version"],
        default_database=row["defaultDatabaseUsed"],
        fingerprint=row["inputFingerprint"],
        repeats=row["repeats"],
    )


def latest_run_id(con: Connection) -> int:
    if (run_id := scalar(con, "SELECT max(MOVESRunID) FROM movesRun")) is None:
        raise EvapdbError("This file has no finished run. Start with `evapdb run`.")
    return int(run_id)


def inventory_run(con: Connection, run_id: int | None) -> Run:
    """A finished inventory run; by default the latest."""
    run_id = run_id or scalar(con, "SELECT max(MOVESRunID) FROM movesRun WHERE scale = 'inventory'")
    if run_id is None:
        raise EvapdbError("This file has no finished inventory run. Start with `evapdb run`.")
    run = read_run(con, run_id)
    if run.scale != "inventory":
        raise EvapdbError(f"Run {run_id} holds rates, not an inventory. Run the same selection with --inventory.")
    return run


def main_pollutant(runs: Sequence[Run], chosen: int | None = None) -> int:
    """VOC, unless another is chosen or the runs lack it."""
    common = sorted(set.intersection(*(set(run.pollutants) for run in runs)))
    if not common or chosen not in (None, *common):
        raise EvapdbError(f"Choose a --pollutant that every run has: {listing(common) or 'there is none'}.")
    return chosen or (int(Pollutant.VOC) if Pollutant.VOC in common else common[0])


def next_run_id(con: Connection) -> int:
    return int(scalar(con, "SELECT coalesce(max(MOVESRunID), 0) + 1 FROM results.run"))


def open_run(con: Connection, run_id: int, request: Request, fingerprint: str, base: Run | None) -> None:
    """Record a run as unfinished. ``base`` is the run whose saved inputs it starts from."""
    imported = scalar(con, "SELECT description FROM layer WHERE layer = ?", IMPORTED)
    row = {
        "MOVESRunID": run_id,
        "scenarios": [],  # empty lists, which users' queries can unnest, and not NULL
        "changes": [],
        "repairs": [],
        **request.columns(),
        "repeats": base.id if base else None,
        "status": "unfinished",
        "version": __version__,
        "defaultDatabaseUsed": base.default_database if base else imported or BUILT_IN,
        "inputFingerprint": fingerprint,
        "runDateTime": datetime.now(UTC).replace(tzinfo=None, microsecond=0),
    }
    insert_row(con, "results.run", row)


_OF_DRAWS = ("uncertainty", "uncertainQuantity", "draw", "drawOutput", "varianceShare", "otherMethod")


def _unpair(con: Connection, run_ids: Sequence[int]) -> None:
    """No run can be set against these any more."""
    is_gone = f"againstRunID IN {integers(run_ids)}"
    con.execute(f"UPDATE results.uncertainty SET againstRunID = NULL WHERE {is_gone}")
    con.execute(f"DELETE FROM results.varianceShare WHERE {is_gone}")


def delete_draws(con: Connection, run_ids: Sequence[int]) -> None:
    """The caller holds a transaction open."""
    for table in _OF_DRAWS:
        con.execute(f"DELETE FROM results.{table} WHERE MOVESRunID IN {integers(run_ids)}")
    _unpair(con, run_ids)


def delete_runs(con: Connection, run_ids: Sequence[int]) -> None:
    """Remove runs with their results, and the stored inputs that no other run shares."""
    known = set(column(con.execute("SELECT MOVESRunID FROM results.run")))
    if unknown := sorted(set(run_ids) - known):
        raise EvapdbError(f"There is no run {unknown[0]}. `evapdb runs list` shows the runs.")
    tables = con.execute(
        "SELECT schemaName, tableName FROM columnDictionary WHERE columnName = 'MOVESRunID'"
    ).fetchall()
    with transaction(con):
        for schema, table in tables:
            con.execute(f"DELETE FROM {quoted(schema)}.{quoted(table)} WHERE MOVESRunID IN {integers(run_ids)}")
        _unpair(con, run_ids)
        delete_unused_sets(con)


@contextmanager
def all_or_no_runs(con: Connection) -> Iterator[None]:
    """Delete the runs that the block made, if it fails."""
    latest = scalar(con, "SELECT coalesce(max(MOVESRunID), 0) FROM results.run")
    try:
        yield
    except (EvapdbError, KeyboardInterrupt) as error:
        delete_runs(con, column(execute(con, "SELECT MOVESRunID FROM results.run WHERE MOVESRunID > ?", latest)))
        if isinstance(error, KeyboardInterrupt):
            raise KeyboardInterrupt("Nothing was stored.") from error
        if isinstance(error, UnfinishedRun):
            raise EvapdbError(f"{error.args[0]}\nNothing was stored.") from error
        raise
