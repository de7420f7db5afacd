"""A lookup: a rates run over steady temperatures and daily profiles, in place of the county's weather."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from evapdb.calculators.selection import selection_of
from evapdb.errors import EvapdbError
from evapdb.ids import DAY_TYPES, HOUR_IDS, MONTHS, MOVES_POLLUTANTS, Pollutant, Process, Road
from evapdb.inputs.checks.findings import Finding, note, warning
from evapdb.readers.smoke_references import read_mcxref, read_mfmref
from evapdb.request import Options, Request, StrPath
from evapdb.rows import Rows
from evapdb.runs import profiles as daily
from evapdb.runs.plan import Plan, plan_run
from evapdb.runs.requests import build_request
from evapdb.sqltext import Connection

_MAX_TEMPERATURES = 1000
_DEFAULT_PROFILE_STEP_F = 10  #: that of Met4moves
_MET4MOVES_YEAR = 10**6  #: its IDs are a year, a month and a count of four digits
_SPLIT_REFUELING = "refuelingRates=split"
_STEADY_NOTE = (
    "Rates per distance and per vehicle hold each temperature all day, so they have no daily cycle. "
    "Venting off the network follows the profiles."
)


@dataclass(frozen=True)
class Lookup:
    """What a lookup takes beside a selection."""

    temperatures: str | Iterable[float]
    profiles: "daily.Profiles | None"  #: None takes the scenarios' own, or else a grid over the temperatures
    for_smoke: bool = False
    mcxref: StrPath | None = None
    mfmref: StrPath | None = None


def parse_numbers(text: str, flag: str) -> list[float]:
    """Numbers from a list, ``1,2,5``, or a range with its step, ``0:120:5``."""
    try:
        if ":" not in text:
            return [float(word) for word in text.split(",")]
        first, last, step = map(float, text.split(":"))
        count = int((last - first) / step + 1e-9) + 1
        if step > 0 and first <= last and count <= _MAX_TEMPERATURES:
            return [round(first + index * step, 9) for index in range(count)]
    except (ValueError, ZeroDivisionError, OverflowError):
        pass
    raise EvapdbError(
        f"{flag} cannot be {text!r}. "
        f"Give FIRST:LAST:STEP, rising in at most {_MAX_TEMPERATURES} steps, or a list with commas."
    )


def _steady(temperatures: str | Iterable[float]) -> tuple[float, ...]:
    given = parse_numbers(temperatures, "--temperatures") if isinstance(temperatures, str) else temperatures
    steady = tuple(sorted(set(map(float, given))))
    if not steady or not all(-80 <= temperature_f <= 150 for temperature_f in steady):
        raise EvapdbError("A lookup needs temperatures from -80 to 150 °F. Change --temperatures.")
    return steady


def _needs_profiles(request: Request) -> bool:
    has_venting = not request.processes or Process.VENTING in request.processes
    return has_venting and (not request.roads or Road.OFF_NETWORK in request.roads)


def _with_profiles(con: Connection, request: Request, lookup: Lookup, findings: list[Finding]) -> Request:
    profiles, steady = lookup.profiles, request.lookup_temperatures or ()
    if profiles is None or (isinstance(profiles, Sequence) and not profiles):
        if not _needs_profiles(request) or len(steady) < 2 or len(daily.profile_ranges(con, request.scenarios)):
            return request
        profiles = daily.grid_over(steady[0], steady[-1], _DEFAULT_PROFILE_STEP_F)
        findings.append(
            note(f"The profiles are a grid over the temperatures, in steps of {_DEFAULT_PROFILE_STEP_F} °F.")
        )
    elif daily.is_range(profiles):
        profiles = daily.parse_range(str(profiles))
    findings += daily.load_profiles(con, profiles)
    if lookup.for_smoke:
        findings += daily.add_steady_profiles(con)
    return replace(request, scenarios=(*request.scenarios, daily.PROFILES))


def _with_references(request: Request, lookup: Lookup, ranges: Rows) -> Request:
    """Unless they are selected, the counties, months and year are those that SMOKE's files or the profiles name."""
    counties, months = (set(ranges[name].tolist()) for name in ("countyID", "monthID"))
    if lookup.mfmref is not None:
        fuel_months = read_mfmref(Path(lookup.mfmref))
        counties, months = {county for county, _ in fuel_months}, set(fuel_months.values())
    if lookup.mcxref is not None:
        counties = set(read_mcxref(Path(lookup.mcxref)).values())
    years = set((ranges.where(monthID=MONTHS)["profileID"] // _MET4MOVES_YEAR).tolist())
    if not request.years and request.scenarios == (daily.PROFILES,) and len(years) == 1 and 1990 <= min(years) <= 2060:
        request = replace(request, years=tuple(years))
    if not (request.counties or request.states or 0 in counties):
        request = replace(request, counties=tuple(sorted(counties)))
    return request if request.months or 0 in months else replace(request, months=tuple(sorted(months)))


def _check_grids(request: Request, ranges: Rows, *, for_smoke: bool) -> list[Finding]:
    findings, remedy = [], "--profiles FIRST:LAST:STEP makes a whole grid, such as 50:110:10."
    for county, month, grid in daily.grids(ranges) if _needs_profiles(request) else ():
        is_selected = county in (0, *(request.counties or [county])) and month in (0, *(request.months or [month]))
        if is_selected and (fault := daily.grid_fault(grid)):
            where = (f"County {county}: " if county else "") + (f"Month {month}: " if month else "")
            if for_smoke:
                raise EvapdbError(f"{where}{fault} {remedy}")
            findings.append(warning("", where + fault, remedy))
    return findings


def unmet_for_smoke(request: Request) -> list[str]:
    """What SMOKE needs of a completed request that it lacks."""
    selection = selection_of(request)
    needs = {
        "be a rates run": request.scale == "rates",
        "be broken down by source type and fuel type, and not by model year or class": set(selection.breakdown)
        == {"processID", "roadTypeID", "sourceTypeID", "fuelTypeID"},
        "include TOG (pollutant 86) for every process, without which Movesmrg stops": all(
            Pollutant.TOG in selection.pollutants_of(process) for process in selection.processes
        ),
        "cover both day types and all 24 hours, for its off-network rates": Road.OFF_NETWORK not in selection.roads
        or (selection.days, selection.hours) == (DAY_TYPES, HOUR_IDS),
        "be of one year": len(request.years) == 1,
    }
    return [need for need, met in needs.items() if not met]


def plan_lookup(con: Connection, lookup: Lookup, selection: Options) -> Plan:
    steady = _steady(lookup.temperatures)
    request, messages = build_request(con, None, selection)
    request = _with_profiles(con, replace(request, lookup_temperatures=steady), lookup, messages)
    ranges = daily.profile_ranges(con, request.scenarios)
    request = _with_references(request, lookup, ranges)
    messages += [*_check_grids(request, ranges, for_smoke=lookup.for_smoke), note(_STEADY_NOTE)]

    request = replace(request, pollutants=request.pollutants or tuple(map(int, MOVES_POLLUTANTS)))
    request = replace(request, changes=(_SPLIT_REFUELING, *request.changes))  # so that the user's own setting wins
    plan = plan_run(con, request, messages, may_have_no_effect=[_SPLIT_REFUELING])
    if lookup.for_smoke and (unmet := unmet_for_smoke(plan.request)):
        raise EvapdbError(f"For SMOKE, the lookup must {'; and '.join(unmet)}.")
    return plan
