"""What a run says when it has finished."""

import calendar
import re

from evapdb.checks.findings import SEVERITIES, spans, whose
from evapdb.model.selection import GRAMS_PER, POLLUTANT_NAMES, PROCESS_NAMES
from evapdb.reporting.text import aligned
from evapdb.running.engine import read_run
from evapdb.running.request import Request
from evapdb.sqltext import Connection, scalar

UNIT_NAMES = {"g": "grams", "kg": "kilograms", "lb": "pounds", "ton": "US tons"}
DAY_NAMES = {5: "weekday", 2: "weekend day"}
RATE_TABLES = ("ratePerDistance", "ratePerVehicle", "ratePerProfile")
_MOST_MESSAGES = 15


def title(con: Connection, row: Request) -> str:
    """Where, when and how, in one line."""
    counties, months = row["countyIDs"], row["monthIDs"]
    where = f"{len(counties):,} counties"
    if len(counties) == 1:
        name = scalar(
            con,
            f"SELECT countyName FROM runInput JOIN used.county USING (setID) WHERE MOVESRunID = {row['MOVESRunID']}",
        )
        where = f"{name} ({counties[0]})" if name else f"county {counties[0]}"
    when = (
        calendar.month_name[months[0]]
        if len(months) == 1
        else "all of"
        if len(months) == 12
        else f"months {spans(months)} of"
    )
    how = [
        f"method {row['method']}",
        *(f"scenario {name}" for name in row["scenarios"]),
        *row["changes"],
        *["idling"] * row["idling"],
    ]
    return f"{where}, {when} {spans(row['yearIDs'])}; {', '.join(how)}"


def _totals(con: Connection, row: Request, units: str) -> str:
    """By process and pollutant: a mean real day of each type, or the whole period if the step is a month or a year."""
    whole = row["timeStep"] in ("month", "year")
    amount = "sum(grams * daysInMonth)" if whole else f"sum(grams) / {len(row['monthIDs']) * len(row['yearIDs'])}"
    found = con.execute(
        f"""SELECT {0 if whole else "dayID"}, processID, pollutantID, {amount} / {GRAMS_PER[units]} FROM
            results.runTotal
        JOIN results.runCalendar USING (MOVESRunID, yearID, monthID, dayID, countyID) WHERE MOVESRunID =
            {row["MOVESRunID"]} GROUP BY ALL"""
    ).fetchall()
    totals = {tuple(key): value for *key, value in found}
    blocks = []
    for day in [0] if whole else sorted(row["dayIDs"], reverse=True):
        rows = [
            [f"{process} {PROCESS_NAMES[process]}", *(totals.get((day, process, each)) for each in row["pollutantIDs"])]
            for process in row["processIDs"]
        ]
        rows.append(["Total", *(sum(value or 0.0 for value in column) for column in list(zip(*rows, strict=True))[1:])])
        mean = " (mean of the months)" * (len(row["monthIDs"]) * len(row["yearIDs"]) > 1)
        period = (
            f"in all ({' and '.join(f'{DAY_NAMES[each]}s' for each in row['dayIDs'][::-1])})"
            if whole
            else f"per day, {DAY_NAMES[day]}{mean}"
        )
        hours = f", hours {spans(row['hourIDs'])}" * (len(row["hourIDs"]) < 24)
        header = [
            f"{UNIT_NAMES[units]} {period}{hours}",
            *(POLLUTANT_NAMES.get(each, f"pollutant {each}") for each in row["pollutantIDs"]),
        ]
        blocks.append(aligned(header, rows, null="", digits=5))
    return "\n\n".join(blocks)


def messages(con: Connection, run_id: int) -> list[str]:
    """A run's warnings, repairs and notes."""
    found = con.execute(
        f"SELECT severity, message FROM runMessage WHERE MOVESRunID = {run_id} ORDER BY rowid"
    ).fetchall()
    # Each county's own line about its driving hours is told once, with the counties that share it.
    counties: dict[tuple[str, str], list[str]] = {}
    for kind, text in found:
        own = re.fullmatch(r"County (\d+): (.)(.*)", text)
        counties.setdefault((kind, own[2].upper() + own[3] if own else text), []).extend([own[1]] if own else [])
    found = [(kind, f"{text} {whose(named)}".rstrip()) for (kind, text), named in counties.items()]
    lines = []
    for severity in SEVERITIES:
        texts = [f"{severity.capitalize()}: {text}" for kind, text in found if kind == severity]
        more = f"...and {len(texts) - _MOST_MESSAGES:,} more, in the table runMessage."
        lines += texts[:_MOST_MESSAGES] + [more] * (len(texts) > _MOST_MESSAGES)
    return lines


def summary(con: Connection, run_id: int, db_flag: str = "", *, in_tons: bool = False) -> str:
    """Totals, units, what to know about the inputs, and a query to try."""
    row = read_run(con, run_id)
    units = UNIT_NAMES[row["massUnits"]]
    if row["scale"] == "rates":
        counts = [
            [name, scalar(con, f"SELECT count(*) FROM results.{name} WHERE MOVESRunID = {run_id}")]
            for name in (*RATE_TABLES, "rateGap")
        ]
        per = [
            f"{units} per {row['distanceUnits']}",
            *[f"{units} per vehicle per hour"] * 2,
            "what has no rate, and why",
        ]
        days = " and ".join(DAY_NAMES[day] for day in row["dayIDs"][::-1])
        body = aligned(
            [f"Table ({days})", "Rows", "Holds"], [[*count, text] for count, text in zip(counts, per, strict=True)]
        )
        query = f"SELECT * FROM {max(counts[:3], key=lambda count: count[1])[0]} WHERE MOVESRunID = {run_id} LIMIT 20"
    else:
        period = {"hour": "hour of one real day", "day": "real day", "week": "portion of the week"}.get(
            row["timeStep"], row["timeStep"]
        )
        body = f"{_totals(con, row, 'ton' if in_tons else row['massUnits'])}\n\nmovesOutput holds {units} per {period}."
        by = "sourceType" if "sourceTypeID" in row["breakdown"] else "process"
        view, when = {"month": ("monthlyEmissions", "month, "), "year": ("yearlyEmissions", "")}.get(
            row["timeStep"], ("emissions", "month, day, ")
        )
        query = (
            f"SELECT {when}{by}, sum(tons) AS tons FROM {view} WHERE MOVESRunID = {run_id} AND pollutantID = "
            f"{row['pollutantIDs'][-1]} GROUP BY ALL ORDER BY tons DESC"
        )
    said = "\n".join(messages(con, run_id))
    return "\n\n".join(
        filter(None, [f"Run {run_id}: {title(con, row)}", body, said, f'Next, try:\n  evapdb sql{db_flag} "{query}"'])
    )
