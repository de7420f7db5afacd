"""What a run says when it has finished."""

import calendar
import re
from collections import defaultdict

from evapdb.checks.findings import SEVERITIES, spans, whose
from evapdb.ids import DAY_NAMES, GRAMS_PER, HOUR_IDS, MONTHS, PROCESS_NAMES, pollutant_name
from evapdb.runs.records import Run, read_run
from evapdb.sqltext import Connection, column, run_file, scalar
from evapdb.text import aligned

_UNIT_NAMES = {"g": "grams", "kg": "kilograms", "lb": "pounds", "ton": "US tons"}
_PERIODS = {"hour": "hour of one real day", "day": "real day", "week": "portion of the week"}
_MOST_MESSAGES = 15


def title(con: Connection, run: Run) -> str:
    """Where, when and how, in one line."""
    where = f"{len(run.counties):,} counties"
    if len(run.counties) == 1:
        name = next(iter(column(run_file(con, "runs/county_name", run=run.id))), None)
        where = f"{name} ({run.counties[0]})" if name else f"county {run.counties[0]}"
    when = "all of" if run.months == MONTHS else f"months {spans(run.months)} of"
    if len(run.months) == 1:
        when = calendar.month_name[run.months[0]]
    how = [f"method {run.method}", *(f"scenario {name}" for name in run.scenarios), *run.changes]
    if run.idling:
        how.append("idling")
    return f"{where}, {when} {spans(run.years)}; {', '.join(how)}"


def _block(run: Run, heading: str, amounts: dict[tuple[int, int], float]) -> str:
    """A table of amounts by process and pollutant, with their totals."""
    if run.hours != HOUR_IDS:
        heading += f", hours {spans(run.hours)}"
    rows: list[list[object]] = [
        [f"{process} {PROCESS_NAMES[process]}", *(amounts.get((process, each)) for each in run.pollutants)]
        for process in run.processes
    ]
    totals = (sum(amounts.get((process, each), 0.0) for process in run.processes) for each in run.pollutants)
    return aligned([heading, *map(pollutant_name, run.pollutants)], [*rows, ["Total", *totals]], null="", digits=5)


def _totals(con: Connection, run: Run, units: str) -> str:
    """A mean real day of each type, or the whole period if the step is a month or a year."""
    months = len(run.months) * len(run.years)
    in_all: dict[tuple[int, int], float] = defaultdict(float)
    per_day: dict[int, dict[tuple[int, int], float]] = defaultdict(dict)
    for day, process, pollutant, on_one_day, on_all_days in run_file(con, "runs/totals", run=run.id).fetchall():
        in_all[process, pollutant] += on_all_days / GRAMS_PER[units]
        per_day[day][process, pollutant] = on_one_day / months / GRAMS_PER[units]

    days, unit = run.days[::-1], _UNIT_NAMES[units]
    if run.time_step in ("month", "year"):
        return _block(run, f"{unit} in all ({' and '.join(f'{DAY_NAMES[day]}s' for day in days)})", in_all)
    mean = " (mean of the months)" if months > 1 else ""
    return "\n\n".join(_block(run, f"{unit} per day, {DAY_NAMES[day]}{mean}", per_day[day]) for day in days)


def messages(con: Connection, run_id: int) -> list[str]:
    """A run's warnings, repairs and notes."""
    found = con.execute("SELECT severity, message FROM runMessage WHERE MOVESRunID = ? ORDER BY rowid", [run_id])
    # Each county's own line about its driving hours is told once, with the counties that share it.
    counties: dict[tuple[str, str], list[str]] = {}
    for kind, text in found.fetchall():
        own = re.fullmatch(r"County (\d+): (.)(.*)", text)
        counties.setdefault((kind, own[2].upper() + own[3] if own else text), []).extend([own[1]] if own else [])
    told = [(kind, f"{text} {whose(named)}".rstrip()) for (kind, text), named in counties.items()]
    lines = []
    for severity in SEVERITIES:
        texts = [f"{severity.capitalize()}: {text}" for kind, text in told if kind == severity]
        lines += texts[:_MOST_MESSAGES]
        if len(texts) > _MOST_MESSAGES:
            lines.append(f"...and {len(texts) - _MOST_MESSAGES:,} more, in the table runMessage.")
    return lines


def _of_rates(con: Connection, run: Run) -> tuple[str, str]:
    """What the rate tables hold, and a query of the largest."""
    unit = _UNIT_NAMES[run.mass_units]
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
    body = f"{_totals(con, run, units)}\n\nmovesOutput holds {_UNIT_NAMES[run.mass_units]} per {period}."
    by = "sourceType" if "sourceTypeID" in run.selection.breakdown else "process"
    views = {"month": ("monthlyEmissions", "month, "), "year": ("yearlyEmissions", "")}
    view, when = views.get(run.time_step, ("emissions", "month, day, "))
    query = (
        f"SELECT {when}{by}, sum(tons) AS tons FROM {view} "
        f"WHERE MOVESRunID = {run.id} AND pollutantID = {run.pollutants[-1]} GROUP BY ALL ORDER BY tons DESC"
    )
    return body, query


def summary(con: Connection, run_id: int, db_flag: str = "", *, in_tons: bool = False) -> str:
    """Totals, units, what to know about the inputs, and a query to try."""
    run = read_run(con, run_id)
    body, query = (
        _of_rates(con, run) if run.scale == "rates" else _of_inventory(con, run, "ton" if in_tons else run.mass_units)
    )
    said = "\n".join(messages(con, run_id))
    paragraphs = [f"Run {run_id}: {title(con, run)}", body, said, f'Next, try:\n  evapdb sql{db_flag} "{query}"']
    return "\n\n".join(filter(None, paragraphs))
