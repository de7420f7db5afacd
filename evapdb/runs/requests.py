"""Making one request from flags, and from the RunSpec or stored request that they are laid over."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from evapdb.errors import EvapdbError
from evapdb.ids import RUNNING_EXHAUST
from evapdb.inputs.checks.findings import Finding, note, repair, warning
from evapdb.inputs.fallbacks import USE_DEFAULTS
from evapdb.keywords import request_columns
from evapdb.request import Options, Request, StrPath
from evapdb.sqltext import Connection, column, execute, insert_row, record, run_file
from evapdb.text import shell_word

_PLACES = ("countyIDs", "stateIDs", "areaName")
#: A flag for a column also lifts what a RunSpec or stored request put in these others.
_LIFTS = {
    "fuelTypeIDs": ("sourceFuelTypeIDs",),
    "pollutantIDs": ("polProcessIDs",),
    "dates": ("monthIDs", "seasonMonthIDs", "dayIDs"),
    **dict.fromkeys(_PLACES, _PLACES),
}


def _stored_row(con: Connection, name: str) -> dict[str, Any] | None:
    return record(execute(con, "SELECT * FROM runRequest WHERE runName = ?", name))


def note_run_of(con: Connection, request: Request, run_id: int) -> None:
    """Store a named request if it is new. If it is as stored, but for keeping its steps or not, it has now been run."""
    if request.name and _stored_row(con, request.name) is None:
        insert_row(con, "runRequest", request.columns())
    elif not request.name or not _is_as_stored(con, request):
        return
    run_file(con, "runs/record_outcome", name=request.name, run=run_id, error=None)


def _is_as_stored(con: Connection, request: Request) -> bool:
    try:
        return replace(stored_request(con, request.name), keep_steps=request.keep_steps) == request
    except EvapdbError:  # flags have made up for a fault in the row
        return False


def stored_request(con: Connection, name: str) -> Request:
    return _overridden(_stored_row(con, name) or {}, {})


def _overridden(row: Mapping[str, Any], flags: Mapping[str, Any]) -> Request:
    lifted = {limit for name, limits in _LIFTS.items() if name in flags for limit in limits}
    kept = {name: value for name, value in row.items() if value is not None and name not in lifted}
    if RUNNING_EXHAUST in kept.get("processIDs", ()):
        kept.setdefault("idling", True)  # so that selecting fewer processes changes no row
    return Request.from_columns(kept | dict(flags))


def _scenarios_named(con: Connection, path: Path, databases: Sequence[str], repairs: Collection[str]) -> list[str]:
    """The scenarios that have the names of a RunSpec's input databases, in any case."""
    known = column(con.execute("SELECT layer FROM layer WHERE kind = 'scenario'"))
    by_name = {name.lower(): name for name in known}
    scenarios = {name: name if name in known else by_name.get(name.lower()) for name in databases}
    for name, scenario in scenarios.items():
        if scenario is None and USE_DEFAULTS not in repairs:
            raise EvapdbError(
                f"{path} names the input database {name!r}, and there is no scenario of that name. Load its tables "
                f"with `evapdb load PATH --scenario {shell_word(name)}`, name another with --scenario, or run on the "
                f"defaults with --repair {USE_DEFAULTS}."
            )
    return [scenario for scenario in scenarios.values() if scenario]


def _from_runspec(con: Connection, path: Path, flags: Mapping[str, Any]) -> tuple[Request, list[Finding]]:
    from evapdb.readers.runspec import read_runspec

    if path.is_dir():
        raise EvapdbError(f"{path} is a folder, not a RunSpec. Tables go to `evapdb load`.")
    flags = {name: value for name, value in flags.items() if (name, value) != ("scenarios", [])}
    can_idle = bool(con.execute("FROM inputs.driveScheduleSecond LIMIT 1").fetchall())
    row, notes, warnings = read_runspec(path, [name for name, value in flags.items() if value != []], can_idle=can_idle)
    findings = [*map(note, notes), *(warning("", text, "") for text in warnings)]
    if databases := row.get("scenarios"):
        row["scenarios"] = _scenarios_named(con, path, databases, flags.get("repairs", ()))
        if len(row["scenarios"]) < len(set(databases)):
            findings.append(repair(f"{USE_DEFAULTS}: the defaults stand in for an input database of the RunSpec."))
    return _overridden(row, flags), findings


def build_request(con: Connection, runspec: StrPath | None, options: Options) -> tuple[Request, list[Finding]]:
    """``runspec`` is a file, or the name of a stored request. Also returns what the user should know."""
    flags = request_columns(options)
    if runspec is not None and Path(runspec).exists():
        return _from_runspec(con, Path(runspec), flags)
    if runspec is not None:
        stored = _stored_row(con, str(runspec))
        if stored is None:
            raise EvapdbError(
                f"{runspec} is neither a RunSpec file nor a runName in the table runRequest. Check the spelling."
            )
    else:
        stored = _stored_row(con, flags["runName"]) if "runName" in flags else None
        if stored is None and set(flags) == {"runName"}:
            raise EvapdbError(
                f"The table runRequest has no runName {flags['runName']!r}. "
                "Insert it, or give a selection to store under it."
            )
    return _overridden(stored or {}, flags), []
