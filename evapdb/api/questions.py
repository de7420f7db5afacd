"""Questions about runs."""

import operator
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack, cast

from evapdb.analysis.coverage import only_in_brackets
from evapdb.analysis.origins import screening_labels
from evapdb.analysis.summary import messages, run_warnings
from evapdb.api.signatures import spelling_out, takes_selection
from evapdb.database.opening import Db, open_database
from evapdb.dates import parse_dates
from evapdb.errors import EvapdbError, pass_on
from evapdb.ids import GRAMS_PER, pollutant_name
from evapdb.inputs.checks.findings import warning
from evapdb.keywords import (
    ROW_KEYWORDS,
    RowKey,
    change_texts,
    comma_separated,
    date_spans,
    listed,
    one_pollutant,
    parse_ids,
    season_months,
)
from evapdb.progress import Progress, reporting
from evapdb.request import DEFAULT_FILE, Changes, Dates, Ids, Options, StrPath
from evapdb.runs.engine import execute_plan
from evapdb.runs.plan import bare_name, plan_from_base, plan_run
from evapdb.runs.requests import build_request
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection
from evapdb.storage.loaded_files import loaded_files
from evapdb.storage.runs import inventory_run, main_pollutant, read_run

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.analysis.comparison.comparing import Comparison
    from evapdb.analysis.comparison.moves_results import MovesFlags
    from evapdb.analysis.comparison.sides import Side
    from evapdb.analysis.explaining import Explanation
    from evapdb.readers.frames import Source
#: The keywords that shape a comparison's table, and so go with runs that exist.
_SHAPING = ("pollutant", "units", "step", "by", "area", "season")


def _run_id(side: object) -> int | None:
    if isinstance(side, str):
        return int(side) if side.isdecimal() else None
    return operator.index(side) if hasattr(side, "__index__") else None


def _compare_rates(con: Connection, a: Any, b: Any, flags: "MovesFlags") -> "Comparison | None":
    """None unless one side is a run of rates, and the other a file."""
    from evapdb.analysis.comparison.comparing_rates import compare_rates

    for side, other in ((a, b), (b, a)):
        if (run_id := _run_id(side)) and _run_id(other) is None and (run := read_run(con, run_id)).scale == "rates":
            return compare_rates(con, run, other, flags, run_first=side is a)
    return None


def _sides(
    con: Connection | None, given: Sequence[Any], flags: "MovesFlags", notes: list[str], *, by_date: bool
) -> "list[Side]":
    from evapdb.analysis.comparison.inventories import inventory_side
    from evapdb.analysis.comparison.moves_results import label_of, moves_side
    from evapdb.analysis.comparison.sides import run_side
    from evapdb.readers.ff10_inventory import read_inventory

    ids = {at: run_id for at, side in enumerate(given) if (run_id := _run_id(side)) is not None}
    runs = {at: run_side(con, run_id, by_date=by_date) for at, run_id in ids.items()} if con else {}
    counties = {county for side in runs.values() for county in side.covers["countyID"]}

    def of_file(source: "Source") -> "Side":
        inventory = read_inventory(source, counties, notes)
        return inventory_side(label_of(source), inventory, notes) if inventory else moves_side(source, flags, notes)

    return [runs.get(at) or of_file(side) for at, side in enumerate(given)]


@takes_selection
def compare(
    a: "int | StrPath | DataFrame | None" = None,
    b: "int | StrPath | DataFrame | None" = None,
    *,
    split: bool | None = None,
    moves_units: str | None = None,
    moves_step: str | None = None,
    moves_run: Ids | None = None,
    db: Db = DEFAULT_FILE,
    **options: Unpack[Options],
) -> "Comparison":
    """B less A. Each is a run, an FF10 inventory, or MOVES's results as a SQL dump, a file or a data frame.

    ``pollutant``, ``area``, ``season``, ``by``, ``step`` and ``units`` shape the table. With ``set``, B is a new run:
    A with those changes, which ``name`` can name. With no A either, both are run from the selection.
    """
    from evapdb.analysis.comparison.comparing import compare_sides
    from evapdb.analysis.comparison.moves_results import MovesFlags
    from evapdb.storage.runs import all_or_no_runs

    changes, units = change_texts(options.get("set") or ()), options.get("units") or "ton"
    step, by, area = options.get("step"), options.get("by"), options.get("area")
    season = season_months(options.get("season"))
    if {units, moves_units or "g"} - set(GRAMS_PER):
        raise EvapdbError(f"Units are one of {', '.join(GRAMS_PER)}.")
    selects = {keyword for keyword, value in options.items() if value is not None} - {"set", *_SHAPING}
    name = ""
    if a is not None and changes:  # then it names B, and no request
        name, selects = options.get("name") or "", selects - {"name"}
    pollutants = [] if a is None else parse_ids("pollutant", options.get("pollutant") or ())
    is_pair = a is not None and b is not None and not changes and not selects
    is_change = b is None and changes and (a is None or (_run_id(a) and not selects))
    if not (is_pair or is_change):
        raise EvapdbError(
            "Compare two runs, as in `compare 1 2`; a run with a change, `compare 1 --set rvp-=1`; "
            "or a selection with a change, `compare --month 7 --set rvp-=1`."
        )
    flags = MovesFlags(moves_units, moves_step, parse_ids("moves_run", moves_run or ()))
    notes: list[str] = []
    warnings: list[str] = []
    with ExitStack() as stack:
        needs_file = changes or area or _run_id(a) is not None or _run_id(b) is not None
        con = stack.enter_context(open_database(db, write=bool(changes), create=a is None)) if needs_file else None
        if con is not None and changes:
            stack.enter_context(all_or_no_runs(con))
            if a is None:
                request, findings = build_request(con, None, options | {"set": [], "units": "g"})
                a = execute_plan(con, plan_run(con, replace(request, keep_steps=bool(request.keep_steps)), findings))
            b = execute_plan(con, plan_from_base(con, inventory_run(con, _run_id(a)), changes, name))
            warnings = run_warnings(con, b)
        elif con is not None:
            warnings = screening_labels(con, [run_id for side in (a, b) if (run_id := _run_id(side))])
        if _run_id(a) is not None and _run_id(b) is not None and (moves_units or moves_step or moves_run):
            warnings.append("The flags for MOVES's results do nothing, because neither side is a file from MOVES.")
        if con is not None and (of_rates := _compare_rates(con, a, b, flags)):
            return of_rates
        words = None if by is None else comma_separated(by)
        first, second = _sides(con, (a, b), flags, notes, by_date="date" in map(bare_name, words or ()))
        if pollutants:
            first, second = first.of_pollutants(pollutants), second.of_pollutants(pollutants)
        found = compare_sides(
            con,
            (first, second),
            notes + warnings,
            by=words,
            step=step,
            units=units,
            split=split,
            area=area,
            season=season,
        )
    pass_on(warnings)
    return found


@takes_selection
def sweep(
    vary: Changes = (),
    runspec: StrPath | None = None,
    *,
    points: "Source | None" = None,
    solve: str | None = None,
    target: float | str | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
    **selection: Unpack[Options],
) -> "DataFrame":
    """Run every combination of changes such as ``"rvp-=0,1"`` and ``"temperature+=0:10:2"`` into one tidy table.

    Or run the rows of a table of ``points``; or ``solve`` such as ``"leaks*=0:10"`` for a ``target`` total in US tons.
    Its ``attrs`` hold the ``totals`` of one pollutant at each point, their ``title``, and the run's ``messages``.
    """
    from evapdb.analysis import designs
    from evapdb.analysis.sweeping import Design, grid_design, run_sweep, sweep_period, sweep_table, sweep_totals

    if bool(vary) + (points is not None) + (solve is not None) > 1 or (solve is None) != (target is None):
        raise EvapdbError("Give one of --vary, --points, or --solve with its --target.")
    with (
        reporting(progress, "points") as report,
        Workers(workers, scheduler) as pool,
        open_database(db, write=True, create=True) as con,
    ):
        request, notes = build_request(con, runspec, selection)
        ignored, refine = list[str](), None
        if solve is not None and target is not None:
            ends = designs.bracket(solve)
            design = Design([ends[:1]])
            refine = partial(designs.solution, con, ends=ends, tons=designs.target_tons(target))
        else:
            design = grid_design(change_texts(vary)) if points is None else designs.table_design(con, points, ignored)
        notes += [warning("", text, "") for text in ignored]
        run = inventory_run(con, run_sweep(con, request, design, notes, pool, report, refine))
        table, pollutant = sweep_table(con, run.id), main_pollutant([run])
        period = sweep_period(run) + only_in_brackets(run, but=["hourID"])
        table.attrs = {
            "title": f"Sweep over run {run.id}: {pollutant_name(pollutant)} in US tons {period}.",
            "totals": sweep_totals(con, run, pollutant).to_dict("list"),
            "messages": messages(con, run.id),
        }
        warnings = run_warnings(con, run.id)
    pass_on(warnings)
    return table


@spelling_out(RowKey, {})
def explain(
    run: int | None = None, *, date: Dates | None = None, db: Db = DEFAULT_FILE, **row: Unpack[RowKey]
) -> "Explanation":
    """Trace the largest result that matches keywords such as ``process=12, source_type=21, model_year=2005``."""
    from evapdb.analysis.explaining import explain_row
    from evapdb.analysis.replay import date_number

    if unknown := sorted(set(row) - set(ROW_KEYWORDS)):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    given = cast("dict[str, Ids | None]", row)
    wanted = {ROW_KEYWORDS[name]: parse_ids(name, ids) for name, ids in given.items() if ids is not None}
    if date is not None:
        wanted["date"] = list(map(date_number, parse_dates(date_spans(date), "--date")))
    with open_database(db) as con:
        return explain_row(con, inventory_run(con, run), wanted)


def report(
    path: StrPath = "report.html",
    *,
    runs: int | Iterable[int] = (),
    pollutant: int | str | None = None,
    area: str | None = None,
    season: Ids | None = None,
    exposure: int | str | Iterable[int] = (),
    db: Db = DEFAULT_FILE,
) -> Path:
    """Write one HTML file about a run or a sweep, by default the latest, or about two runs and how they differ.

    ``area`` and ``season`` are by default the run's own. ``exposure`` names assessments, or is "all". With no run
    named, the report is then of those alone.
    """
    from evapdb.analysis.answers import studies_of
    from evapdb.exports.report.exposure import chosen_assessments, exposure_html
    from evapdb.exports.report.sections import report_html
    from evapdb.files import replacing

    ids = list(dict.fromkeys(listed(runs))) or [None]
    if len(ids) > 2 or Path(path).suffix.lower() not in (".html", ".htm"):
        raise EvapdbError("A report is of one run or two, and its name ends in .html.")
    chosen = one_pollutant(pollutant)
    with open_database(db) as con:
        assessments = chosen_assessments(con, comma_separated([str(each) for each in listed(exposure)]))
        if assessments and ids == [None]:
            html = exposure_html(con, assessments)
        else:
            studies = studies_of(con, [inventory_run(con, each) for each in ids], area, season_months(season), chosen)
            html = report_html(studies, assessments)
        with replacing(loaded_files(con)) as spare_for:
            spare_for(Path(path)).write_text(html, encoding="utf-8")
    return Path(path)
