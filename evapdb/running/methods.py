"""One selection under each method, and under each departure alone."""

from collections.abc import Sequence

from evapdb.errors import EvapdbError
from evapdb.model.selection import PROCESS_NAMES, VOC
from evapdb.model.settings import CHOICES, DEPARTURES
from evapdb.running.engine import Resources, read_run, start_run
from evapdb.running.request import Request
from evapdb.sqltext import Connection, literal
from evapdb.storage.runs import all_or_no_runs


def _variants(con: Connection, base: int) -> list[tuple[str, Request]]:
    row = read_run(con, base)
    methods = con.execute("SELECT layer FROM layer WHERE kind = 'method' ORDER BY layer DESC").fetchall()
    chosen = dict(
        con.execute(
            f"SELECT setting, choice FROM runInput JOIN used.methodSetting USING (setID) "
            f"WHERE MOVESRunID = {base} AND inputName = 'methodSetting'"
        ).fetchall()
    )
    changes = [
        f"{name}={other}" for name in (*DEPARTURES, "liquidLeaks") for other in CHOICES[name] if other != chosen[name]
    ]
    return [
        *((name, {"method": name}) for (name,) in methods if name != row["method"]),
        *((change, {"changes": [*row["changes"], change]}) for change in changes),
    ]


def run_methods(con: Connection, request: Request, resources: Resources, notes: Sequence[str]) -> str:
    """Store the runs, or none of them. Returns a query for each one's tons a day and its change from the first."""
    request = {"keepSteps": False} | {name: value for name, value in request.items() if name != "runName"}
    if request.get("scale") == "rates":
        raise EvapdbError("Methods are compared on an inventory. Give --inventory.")
    with all_or_no_runs(con):
        row = read_run(con, base := start_run(con, request, resources, notes))
        runs = {base: row["method"]}
        for label, columns in _variants(con, base):
            runs[start_run(con, request | columns, resources, notes)] = label
    pollutant = VOC if VOC in row["pollutantIDs"] else row["pollutantIDs"][0]
    labels = ", ".join(f"({run_id}, {literal(label)})" for run_id, label in runs.items())
    processes = ", ".join(f"({process}, '{name}')" for process, name in PROCESS_NAMES.items())
    return f"""
        WITH daily AS (
            SELECT MOVESRunID, pollutantID, processID, countyID, sum(tons * daysInMonth) / sum(daysInMonth) AS tons
            FROM dailyEmissions WHERE pollutantID = {pollutant} GROUP BY ALL
        )
        SELECT MOVESRunID, variant, pollutantID, processID, process, sum(tons) AS tonsPerDay,
            100 * (tonsPerDay / nullif(first(tonsPerDay) OVER (PARTITION BY processID ORDER BY MOVESRunID), 0) - 1)
                AS percentChange
        FROM daily JOIN (VALUES {labels}) AS runs (MOVESRunID, variant) USING (MOVESRunID)
        JOIN (VALUES {processes}) AS processes (processID, process) USING (processID)
        GROUP BY MOVESRunID, variant, pollutantID, processID, process ORDER BY MOVESRunID, processID"""
