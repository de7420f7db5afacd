"""Questions about runs."""

import operator
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from evapdb.errors import EvapdbError
from evapdb.model.selection import GRAMS_PER
from evapdb.running.engine import Resources, start_run
from evapdb.running.options import Ids, Options, Words, build_request, listed, parse_ids
from evapdb.running.request import override
from evapdb.storage.file import DEFAULT_FILE, StrPath, open_file

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.analysis.comparing import Comparison
    from evapdb.analysis.explaining import Explanation


def _run_id(side: object) -> int | None:
    if isinstance(side, str):
        return int(side) if side.isdecimal() else None
    return operator.index(side) if hasattr(side, "__index__") else None


def compare(
    a: int | StrPath | None = None,
    b: int | StrPath | None = None,
    *,
    split: bool | None = None,
    moves_units: str = "g",
    moves_step: str | None = None,
    db: StrPath = DEFAULT_FILE,
    **options: Unpack[Options],
) -> "Comparison":
    """B less A. Each is a run, or a file of MOVES's ``movesOutput``. ``by``, ``step`` and ``units`` shape the table.

    With ``set``, B is a new run: A with those changes. With no A either, both are run from the selection.
    """
    from evapdb.analysis.comparing import compare_sides
    from evapdb.analysis.replay import as_request, inventory_run
    from evapdb.analysis.sides import export_side, run_side
    from evapdb.storage.runs import all_or_no_runs

    changes, units, step, by = (
        listed(options.get("set", ())),
        options.get("units", "ton"),
        options.get("step"),
        options.get("by"),
    )
    if {units, moves_units} - set(GRAMS_PER):
        raise EvapdbError(f"Units are one of {', '.join(GRAMS_PER)}.")
    selects = set(options) - {"set", "units", "step", "by"}
    is_pair = a is not None and b is not None and not changes and not selects
    is_change = b is None and changes and (a is None or (_run_id(a) and not selects))
    if not (is_pair or is_change):
        raise EvapdbError(
            "Compare two runs, as in `compare 1 2`; a run with a change, `compare 1 --set rvp-=1`; "
            "or a selection with a change, `compare --month 7 --set rvp-=1`."
        )
    notes: list[str] = []
    with ExitStack() as stack:
        has_run = bool(changes) or _run_id(a) is not None or _run_id(b) is not None
        con = stack.enter_context(open_file(db, write=bool(changes), create=a is None)) if has_run else None
        if con is not None and changes:
            stack.enter_context(all_or_no_runs(con))
            if a is None:
                request, said = build_request(con, None, options | {"set": [], "units": "g"})
                a = start_run(con, {"keepSteps": False} | request, Resources(), said)
            request = as_request(inventory_run(con, _run_id(a)))
            b = start_run(con, override(request, {"changes": [*request["changes"], *changes]}), Resources())
        first, second = (
            run_side(con, run_id)
            if con and (run_id := _run_id(side)) is not None
            else export_side(str(side), moves_units, moves_step, notes)
            for side in (a, b)
        )
        words = None if by is None else [word.strip() for each in listed(by) for word in each.split(",")]
        if con is not None and changes:
            notes += [
                text
                for (text,) in con.execute(
                    "SELECT message FROM runMessage WHERE MOVESRunID = ? AND severity = 'warning' ORDER BY rowid", [b]
                ).fetchall()
            ]
        return compare_sides(con, (first, second), notes, by=words, step=step, units=units, split=split)


def sweep(
    vary: Words,
    runspec: StrPath | None = None,
    *,
    progress: Callable[[int, int], None] | None = None,
    db: StrPath = DEFAULT_FILE,
    **selection: Unpack[Options],
) -> "DataFrame":
    """Run every combination of changes such as ``"rvp-=0,1"`` and ``"temperature+=0:10:2"`` into one tidy table."""
    from evapdb.analysis.sweeping import run_sweep, sweep_table

    with open_file(db, write=True, create=True) as con:
        request, notes = build_request(con, runspec, selection)
        return sweep_table(con, run_sweep(con, request, listed(vary), notes, progress or (lambda done, total: None)))


_COLUMNS = (
    "year",
    "month",
    "day",
    "hour",
    "county",
    "pollutant",
    "process",
    "source_type",
    "reg_class",
    "fuel_type",
    "model_year",
    "road_type",
)


def explain(run: int | None = None, *, db: StrPath = DEFAULT_FILE, **row: Ids) -> "Explanation":
    """Trace the largest result that matches keywords such as ``process=12, source_type=21, model_year=2005``."""
    from evapdb.analysis.explaining import explain_row
    from evapdb.analysis.replay import inventory_run

    if unknown := sorted(set(row) - set(_COLUMNS)):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    wanted = {name[0] + name.title().replace("_", "")[1:] + "ID": parse_ids(name, ids) for name, ids in row.items()}
    with open_file(db) as con:
        return explain_row(con, inventory_run(con, run), wanted)


def vehicle(
    *,
    model_year: int,
    low: float,
    high: float,
    rvp: float,
    year: int | None = None,
    source_type: int = 21,
    ethanol: float = 10,
    altitude: float = 0,
    miles: float = 30,
    day: Ids = "weekday",
    method: str = "moves5",
    set: Words = (),
    db: StrPath = DEFAULT_FILE,
) -> "DataFrame":
    """Grams per day of one gasoline vehicle, in °F, psi, vol % and feet. ``year`` is by default this one."""
    from evapdb.analysis.one_vehicle import Vehicle, grams_per_day

    given = Vehicle(model_year, year or date.today().year, low, high, rvp, ethanol, altitude, miles)
    request = {
        "sourceTypeIDs": [source_type],
        "dayIDs": parse_ids("day", day),
        "method": method,
        "changes": listed(set),
    }
    with open_file(db, create=True) as con:
        return grams_per_day(con, given, request)


def report(
    path: StrPath = "report.html",
    *,
    runs: int | Iterable[int] = (),
    pollutant: int | str | None = None,
    db: StrPath = DEFAULT_FILE,
) -> Path:
    """Write one HTML file about a run or a sweep, by default the latest, or about two runs and how they differ."""
    from evapdb.analysis.replay import inventory_run
    from evapdb.analysis.reports import report_html
    from evapdb.reporting.files import replacing

    ids = list(dict.fromkeys(listed(runs))) or [None]
    if len(ids) > 2 or Path(path).suffix.lower() not in (".html", ".htm"):
        raise EvapdbError("A report is of one run or two, and its name ends in .html.")
    with open_file(db) as con, replacing() as spare_for:
        chosen = None if pollutant is None else parse_ids("pollutant", pollutant)[0]
        html = report_html(con, [inventory_run(con, each) for each in ids], chosen)
        spare_for(Path(path)).write_text(html, encoding="utf-8")
    return Path(path)
