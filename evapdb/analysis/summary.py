"""What a run says when it has finished."""

import calendar
import re
from collections.abc import Callable, Sequence
from textwrap import fill

from evapdb.analysis.coverage import only_in_brackets
from evapdb.analysis.date_totals import DateTotals, read_date_totals
from evapdb.analysis.origins import estimates_of, im_programs, input_origins, is_screening
from evapdb.analysis.scope import scope_of
from evapdb.analysis.totals import UNIT_NAMES, Table, county_names, read_season, read_totals
from evapdb.county_names import state_name
from evapdb.dates import dates_in_words
from evapdb.ids import DAY_NAMES, MONTHS, REFUELING_PROCESSES
from evapdb.inputs.checks.findings import PROBABLY, SEVERITIES, whose
from evapdb.sqltext import Connection, execute, scalar
from evapdb.storage.runs import Run, main_pollutant, read_run
from evapdb.text import aligned, listing, spans

_PERIODS = {"hour": "hour of one real day", "day": "real day", "week": "portion of the week"}
_MAX_MESSAGES, _MAX_COUNTIES, _MAX_PROGRAMS = 15, 100, 12
_MAX_DATES, _WORST_DATES = 31, 10
_WIDTH = 110
ESTIMATES_HEADING = "What is estimated, and how far off it can be"


def title(con: Connection, run: Run) -> str:
    """Where, when, how and of what, in one line."""
    where = f"{len(run.counties):,} counties" if len(run.counties) > 1 else county_names(con, run)[run.counties[0]]
    if run.states and len(run.counties) > 1:
        where += " of " + ("the nation" if 0 in run.states else listing(map(state_name, run.states)))
    if run.area:
        where += f", {'with' if len(scope_of(con, run).shares) < len(run.counties) else 'for'} the area {run.area}"
    when = "all of" if run.months == MONTHS else f"months {spans(run.months)} of"
    if len(run.months) == 1:
        when = calendar.month_name[run.months[0]]
    how = [f"method {run.method}", *(f"scenario {name}" for name in run.scenarios), *run.changes]
    if run.idling:
        how.append("idling")
    if is_screening(con, run.id):
        how.append("a screening estimate")
    when = f"{when} {spans(run.years)}"
    if run.dates:
        has_own_years = all(year == day.year for year, day in run.dates_by_year)
        when = dates_in_words(run.real_dates) + (
            f", with the vehicles of {spans(run.years)}" if not has_own_years else ""
        )
    return f"{where}, {when}; {', '.join(how)}{only_in_brackets(run, but=())}"


def _text(table: Table, most: int | None = None, rest: str = "") -> str:
    header, rows = table
    more = f"\n...and {len(rows) - most:,} more, in {rest}." if most and len(rows) > most else ""
    return aligned(header, rows[:most], null="", digits=5) + more


def _by_date(totals: DateTotals, units: str) -> Table:
    if len(totals.days) <= _MAX_DATES:
        return totals.table(list(range(len(totals.days))), units)
    return totals.table(totals.worst(_WORST_DATES), units, ", worst dates")


def _totals(con: Connection, run: Run, units: str) -> str:
    scope = scope_of(con, run)
    totals = read_totals(con, run, scope, units, by_day=run.time_step not in ("month", "year") and not run.dates)
    tables = totals.tables() + (read_season(con, run, scope, units).tables() if run.season else [])
    if run.dates:
        tables.append(_by_date(read_date_totals(con, run, scope, main_pollutant([run])), units))
    texts = ([f"Totals for the area {scope.area}"] if scope.area else []) + [_text(table) for table in tables]
    if len(run.counties) > 1:
        texts.append(_text(totals.by_county(county_names(con, run)), _MAX_COUNTIES, "the view dailyEmissions"))
    return "\n\n".join(texts)


def _with_places(header: list[str], rows: Sequence[Sequence[object]]) -> Table:
    """A table whose last column says where each row holds. That is left out if every row holds everywhere."""
    if any(row[-1] for row in rows):
        return [*header, "For"], [[*row[:-1], row[-1] or "all"] for row in rows]
    return header, [list(row[:-1]) for row in rows]


def origins_table(con: Connection, run: Run) -> Table:
    return _with_places(["Input", "From"], input_origins(con, run))


def programs_table(con: Connection, run: Run) -> Table:
    header = ["I/M program", "Test", "How often", "Process", "Source types", "Model years", "Compliance"]
    return _with_places(header, im_programs(con, run))


def estimate_lines(con: Connection, run: Run) -> list[str]:
    """How far off each estimated input can be, and last, which to replace first."""
    estimates = estimates_of(con, run)
    lines = [
        f"{estimate.name}{f' ({estimate.where})' * bool(estimate.where)}: {estimate.error}" for estimate in estimates
    ]
    return lines + [f"Most worth replacing: {estimate.name}. {estimate.remedy}" for estimate in estimates[:1]]


def _estimates(con: Connection, run: Run) -> str:
    lines = [fill(line, _WIDTH, initial_indent="  ", subsequent_indent="    ") for line in estimate_lines(con, run)]
    return "\n".join([f"{ESTIMATES_HEADING}:", *lines]) if lines else ""


def every_message(con: Connection, run_id: int) -> list[tuple[str, str]]:
    """The severity and text of each of a run's messages."""
    found = execute(con, "SELECT severity, message FROM runMessage WHERE MOVESRunID = ? ORDER BY rowid", run_id)
    # Each county's own line about its driving hours is told once, with the counties that share it.
    counties: dict[tuple[str, str], list[str]] = {}
    for kind, text in found.fetchall():
        own = re.fullmatch(r"County (\d+): (.)(.*)", text)
        counties.setdefault((kind, own[2].upper() + own[3] if own else text), []).extend([own[1]] if own else [])
    return [(kind, f"{text} {whose(named)}".rstrip()) for (kind, text), named in counties.items()]


def run_warnings(con: Connection, run_id: int) -> list[str]:
    return [text for kind, text in every_message(con, run_id) if kind == "warning"]


def messages(con: Connection, run_id: int) -> list[str]:
    """A run's warnings, repairs and notes."""
    messages, lines = every_message(con, run_id), []
    for severity in SEVERITIES:
        texts = [f"{severity.capitalize()}: {text}" for kind, text in messages if kind == severity]
        lines += texts[:_MAX_MESSAGES]
        if len(texts) > _MAX_MESSAGES:
            lines.append(f"...and {len(texts) - _MAX_MESSAGES:,} more, in the table runMessage.")
    return lines


def _of_rates(con: Connection, run: Run) -> tuple[str, str]:
    """What the rate tables hold, and a query of the largest."""
    unit = UNIT_NAMES[run.mass_units]
    holds = {
        "ratePerDistance": f"{unit} per {run.distance_units}",
        "ratePerVehicle": f"{unit} per vehicle per hour",
        "ratePerProfile": f"{unit} per vehicle per hour",
        "rateGap": "what has no rate, and why",
    }
    counts = {name: scalar(con, f"SELECT count(*) FROM results.{name} WHERE MOVESRunID = ?", run.id) for name in holds}
    days = " and ".join(DAY_NAMES[day] for day in run.days[::-1])
    body = aligned([f"Table ({days})", "Rows", "Holds"], [[name, counts[name], text] for name, text in holds.items()])
    largest = max((name for name in holds if name != "rateGap"), key=counts.__getitem__)
    return body, f"SELECT * FROM {largest} WHERE MOVESRunID = {run.id} LIMIT 20"


def _of_inventory(con: Connection, run: Run, units: str) -> tuple[str, str]:
    """The totals, and a query of the results."""
    period = _PERIODS.get(run.time_step, run.time_step)
    holds = f"movesOutput holds {UNIT_NAMES[run.mass_units]} per {period}."
    if run.dates:
        holds = f"datedEmissions holds each {'date and hour' if run.time_step == 'hour' else 'date'}."
    body = f"{_totals(con, run, units)}\n\n{holds}"
    if run.selection.wants(*REFUELING_PROCESSES) and not run.dates:
        body += " The view fuelUse has the gallons."
    by = "sourceType" if "sourceTypeID" in run.selection.breakdown else "process"
    if (run.area or run.season) and not run.dates:
        of_run = f"MOVESRunID = {run.id} AND pollutantID = {main_pollutant([run])} AND season = 'run'"
        place, view = ("area", "areaEmissions") if run.area else ("county", "seasonEmissions")
        sums = "sum(tons) AS tons, sum(tonsPerWeekday) AS weekday"
        return body, f"SELECT {place}, yearID, {sums} FROM {view} WHERE {of_run} GROUP BY ALL ORDER BY ALL"
    views = {"month": ("monthlyEmissions", "month, "), "year": ("yearlyEmissions", "")}
    view, when = views.get(run.time_step, ("emissions", "month, day, "))
    view, when = ("datedEmissions", "date, ") if run.dates else (view, when)
    when = ("yearID, " if len(run.years) > 1 else "") + when
    query = (
        f"SELECT {when}{by}, sum(tons) AS tons FROM {view} "
        f"WHERE MOVESRunID = {run.id} AND pollutantID = {main_pollutant([run])} GROUP BY ALL ORDER BY tons DESC"
    )
    return body, query


def summary(con: Connection, run_id: int, how_to_ask: Callable[[str], str], *, names_units: bool = False) -> str:
    """Totals, what the run ran on, what to know about its inputs, and a query to try.

    The totals are in tons, unless the run has other units than grams, or a flag or a RunSpec named grams.
    """
    run = read_run(con, run_id)
    units = run.mass_units if names_units or run.runspec_file or run.mass_units != "g" else "ton"
    body, query = _of_rates(con, run) if run.scale == "rates" else _of_inventory(con, run, units)
    slips = [f"Warning: {text}" for text in run_warnings(con, run_id) if PROBABLY in text][:_MAX_MESSAGES]
    said = "\n".join(line for line in messages(con, run_id) if line not in slips)
    programs = programs_table(con, run)
    inputs = [_text(origins_table(con, run)), _text(programs, _MAX_PROGRAMS, "byRun.imCoverage") * bool(programs[1])]
    paragraphs = [
        f"Run {run_id}: {title(con, run)}",
        "\n".join(slips),
        body,
        *inputs,
        _estimates(con, run),
        said,
        f"Next, try:\n  {how_to_ask(query)}",
    ]
    return "\n\n".join(filter(None, paragraphs))
