"""Questions about runs."""

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Unpack, cast

from evapdb.analysis.coverage import only_in_brackets
from evapdb.analysis.origins import screening_labels
from evapdb.analysis.summary import messages, run_warnings
from evapdb.api.signatures import spelling_out, takes_selection
from evapdb.database.opening import Db, open_database
from evapdb.dates import parse_dates
from evapdb.errors import EvapdbError, pass_on
from evapdb.ids import pollutant_name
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
from evapdb.progress import Progress
from evapdb.request import DEFAULT_FILE, Changes, Dates, Ids, Options, StrPath, bare_name
from evapdb.runs.engine import execute_plan
from evapdb.runs.plan import plan_from_base, plan_run
from evapdb.runs.requests import build_request
from evapdb.runs.workers import open_workers
from evapdb.storage.loaded_files import loaded_files
from evapdb.storage.runs import inventory_run, main_pollutant
from evapdb.units import GRAMS_PER

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.analysis.comparison.comparing import Comparison
    from evapdb.analysis.explaining import Explanation
    from evapdb.readers.frames import Source
#: The keywords that shape a comparison's table, and so go with runs that exist.
_SHAPING = ("pollutant", "units", "step", "by", "area", "season")


@takes_selection
def compare(
    a: "int | StrPath | DataFrame | None" = None,
    b: "int | StrPath | DataFrame | None" = None,
    *,
    split: bool | None = None,
    moves_units: str | None = None,
    moves_step: str | None = None,
    moves_run: Ids | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
    **options: Unpack[Options],
) -> "Comparison":
    """Compare two runs, or a run and another program's results, and split the difference among the inputs.

    Parameters
    ----------
    a, b : int, path or pandas.DataFrame, optional
        Each is a run, an FF10 inventory, or MOVES's results as a SQL dump, a file or a data frame. With ``set``, B
        is a new run: A with those changes, which ``name`` can name. With no A either, both are run from the
        selection.
    split : bool, optional
        Split the difference among groups of inputs; by default only if that is quick.
    moves_units : str, optional
        The mass unit of MOVES's results, if they do not say: g, kg, lb or ton.
    moves_step : str, optional
        Their time step. ``"week"`` is MOVES's Portion of Week.
    moves_run : int, str or list, optional
        Which of MOVES's runs to take, if some have the same results.
    workers : int, optional
        The number of processes. None uses as many as suit the work. With more than one, a script must keep its code
        under ``if __name__ == "__main__":``.
    scheduler : str, optional
        The address of a Dask cluster to compute on.
    progress : callable or bool, optional
        True shows a bar, and False none. A function is called with the work done and its total. By default a
        notebook shows a bar.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    **options
        ``pollutant``, ``area``, ``season``, ``by``, ``step`` and ``units`` shape the table. The rest select a new
        run.

    Returns
    -------
    Comparison
        ``differences``, which are B less A, in ``units``; the ``inputs`` that differ; and ``notes``.
    """
    from evapdb.analysis.comparison.comparing import compare_sides
    from evapdb.analysis.comparison.given_sides import comparison_of_rates, read_sides, run_id_of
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
    is_change = b is None and changes and (a is None or (run_id_of(a) and not selects))
    if not (is_pair or is_change):
        raise EvapdbError(
            "Compare two runs, as in `compare 1 2`; a run with a change, `compare 1 --set rvp-=1`; "
            "or a selection with a change, `compare --month 7 --set rvp-=1`."
        )
    flags = MovesFlags(moves_units, moves_step, parse_ids("moves_run", moves_run or ()))
    notes: list[str] = []
    warnings: list[str] = []
    with ExitStack() as stack:
        pool = stack.enter_context(open_workers(workers, scheduler, progress))
        needs_file = changes or area or run_id_of(a) is not None or run_id_of(b) is not None
        con = stack.enter_context(open_database(db, write=bool(changes), create=a is None)) if needs_file else None
        if con is not None and changes:
            stack.enter_context(all_or_no_runs(con))
            if a is None:
                request, findings = build_request(con, None, options | {"set": [], "units": "g"})
                plan = plan_run(con, replace(request, keep_steps=bool(request.keep_steps)), findings)
                a = execute_plan(con, plan, pool, pool.progress)
            b = execute_plan(
                con, plan_from_base(con, inventory_run(con, run_id_of(a)), changes, name), pool, pool.progress
            )
            warnings = run_warnings(con, b)
        elif con is not None:
            warnings = screening_labels(con, [run_id for side in (a, b) if (run_id := run_id_of(side))])
        if run_id_of(a) is not None and run_id_of(b) is not None and (moves_units or moves_step or moves_run):
            warnings.append("The flags for MOVES's results do nothing, because neither side is a file from MOVES.")
        if con is not None and (of_rates := comparison_of_rates(con, a, b, flags)):
            return of_rates
        words = None if by is None else comma_separated(by)
        first, second = read_sides(con, (a, b), flags, notes, by_date="date" in map(bare_name, words or ()))
        if pollutants:
            first, second = first.of_pollutants(pollutants), second.of_pollutants(pollutants)
        result = compare_sides(
            con,
            (first, second),
            notes + warnings,
            pool,
            by=words,
            step=step,
            units=units,
            split=split,
            just_computed=bool(changes),
            area=area,
            season=season,
        )
    pass_on(warnings)
    return result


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
    """Run many sets of changes over one selection, into the table ``sweepOutput``.

    Parameters
    ----------
    vary : str, dict or list, optional
        Changes with several values, such as ``"rvp-=0,1"`` or ``"temperature+=0:10:2"``. Every combination is run.
    runspec : path, optional
        A RunSpec file, or the name of a row in ``runRequest``. The keywords override it.
    points : path or DataFrame, optional
        In place of ``vary``: a table with a row of changes for each point.
    solve : str, optional
        In place of either: a change and a range, such as ``"leaks*=0:10"``, in which to find the ``target``.
    target : float or str, optional
        The total to solve for [US tons].
    workers : int, optional
        The number of processes. None uses as many as suit the work. With more than one, a script must keep its code
        under ``if __name__ == "__main__":``.
    scheduler : str, optional
        The address of a Dask cluster to compute on.
    progress : callable or bool, optional
        True shows a bar, and False none. A function is called with the work done and its total. By default a
        notebook shows a bar.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    **selection
        What to run, such as ``county``, ``year``, ``month``, ``scenario`` and ``set``. Each keyword is a flag of
        ``evapdb run``.

    Returns
    -------
    pandas.DataFrame
        Each point's values beside its results. Its ``attrs`` hold the ``totals`` of one pollutant at each point,
        their ``title``, and the run's ``messages``.
    """
    from evapdb.analysis import designs
    from evapdb.analysis.sweeping import Design, grid_design, run_sweep, sweep_period, sweep_table, sweep_totals

    if bool(vary) + (points is not None) + (solve is not None) > 1 or (solve is None) != (target is None):
        raise EvapdbError("Give one of --vary, --points, or --solve with its --target.")
    with (
        open_workers(workers, scheduler, progress, "points") as pool,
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
        run = inventory_run(con, run_sweep(con, request, design, notes, pool, pool.progress, refine))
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
    """Trace one result of a run from its inputs.

    Parameters
    ----------
    run : int, optional
        The run; by default the latest.
    date : str, date or list, optional
        In a run of real dates, the date.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    **row
        Keywords such as ``process=12, source_type=21, model_year=2005``. The largest result that matches is traced.

    Returns
    -------
    Explanation
        The ``steps`` of the calculation, the ``cells`` that add up to the result, and the ``sources`` of its
        inputs.
    """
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
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
) -> Path:
    """Write one HTML file about a run or a sweep, or about two runs and how they differ.

    Parameters
    ----------
    path : path, optional
        The file, whose name ends in .html.
    runs : int or list of int, optional
        One run or two; by default the latest.
    pollutant : int or str, optional
        The pollutant that leads; by default VOC.
    area : str, optional
        An area within the run; by default the run's own, or all of it.
    season : int, str or list, optional
        The months of the average day; by default the run's own, or June to August.
    exposure : int, str or list of int, optional
        Assessments of exposure to add, or ``"all"``. With no run named, the report is of those alone.
    workers : int, optional
        The number of processes. None uses as many as suit the work. With more than one, a script must keep its code
        under ``if __name__ == "__main__":``.
    scheduler : str, optional
        The address of a Dask cluster to compute on.
    progress : callable or bool, optional
        True shows a bar, and False none. A function is called with the work done and its total. By default a
        notebook shows a bar.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pathlib.Path
        The path of the report.
    """
    from evapdb.analysis.answers import studies_of
    from evapdb.exports.report.exposure import chosen_assessments, exposure_html
    from evapdb.exports.report.sections import report_html
    from evapdb.files import replacing

    ids = list(dict.fromkeys(listed(runs))) or [None]
    if len(ids) > 2 or Path(path).suffix.lower() not in (".html", ".htm"):
        raise EvapdbError("A report is of one run or two, and its name ends in .html.")
    chosen = one_pollutant(pollutant)
    with open_workers(workers, scheduler, progress) as pool, open_database(db) as con:
        assessments = chosen_assessments(con, comma_separated([str(name) for name in listed(exposure)]))
        if assessments and ids == [None]:
            html = exposure_html(con, assessments)
        else:
            shown = [inventory_run(con, run_id) for run_id in ids]
            studies = studies_of(con, shown, area, season_months(season), chosen, pool)
            html = report_html(studies, assessments)
        with replacing(loaded_files(con)) as spare_for:
            spare_for(Path(path)).write_text(html, encoding="utf-8")
    return Path(path)
