"""Plan a run: check its request and spell out the defaults, so that the run's row says all that it does."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from evapdb.calculators.selection import Selection, selected_outputs, selection_of
from evapdb.calculators.study_toxics import STUDY_TOXICS
from evapdb.errors import EvapdbError
from evapdb.ids import (
    AGES,
    COUNTY_CODES,
    EVAP_PROCESSES,
    HYDROCARBONS,
    NONHAPTOG_MECHANISM,
    OTHER_PROCESSES,
    PROCESS_NAMES,
    RUNNING_EXHAUST,
    SOURCE_TYPES,
    TOXICS,
    VEHICLE_COLUMNS,
    Pollutant,
    Process,
    pol_process_id,
    pollutant_name,
)
from evapdb.inputs.changes.syntax import Change, parse_changes, refuse_one_total_for_many
from evapdb.inputs.checks.findings import Finding, note, warning
from evapdb.inputs.checks.toxics import GET_RATIOS
from evapdb.inputs.dated import with_dates
from evapdb.inputs.places import refuse_season_outside, with_place_and_time
from evapdb.inputs.repairs import check_repairs
from evapdb.request import OPTIONS, TIME_STEPS, Request, bare_name, parse_breakdown
from evapdb.sqltext import Connection, column, run_file
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, Layer, lineage
from evapdb.storage.projections import refuse_outdated_projections
from evapdb.storage.runs import Run
from evapdb.text import listing

BREAKDOWNS = ("processID", *VEHICLE_COLUMNS, "roadTypeID")
#: A run keeps its intermediate tables, unless told, if it has at most this many county-months.
SMALL_RUN = 6
#: The pollutants that need no ratio to VOC.
_ALWAYS_COMPUTED = frozenset({*HYDROCARBONS, *STUDY_TOXICS, Pollutant.NONHAPTOG})


def _with_words(request: Request) -> Request:
    """Each option that has a default word, as given or by default."""
    words: dict[str, Any] = {}
    for name, option in OPTIONS.items():
        if option.default:
            word = getattr(request, name) or option.default
            words[name] = word.lower() if option.allowed else word
            if option.allowed and words[name] not in option.allowed:
                raise EvapdbError(f"{option.column} cannot be {words[name]!r}. Choose from {listing(option.allowed)}.")
    return replace(request, **words)


def _with_ids(request: Request) -> Request:
    """Each option that has a fixed list of IDs: those given, or all."""
    ids: dict[str, Any] = {}
    for name, option in OPTIONS.items():
        if option.noun:
            ids[name] = getattr(request, name) or option.allowed
            if unknown := sorted(set(ids[name]) - set(option.allowed)):
                raise EvapdbError(
                    f"There is no {option.noun} {listing(unknown)}. Choose from {listing(option.allowed)}."
                )
    return replace(request, **ids)


def _with_ratios(con: Connection, request: Request) -> set[int]:
    """The polProcessIDs that have a ratio to VOC in some layer of the run."""
    if set(request.pollutants) <= _ALWAYS_COMPUTED:
        return set()
    own = [*lineage(con, [request.method], "method"), *lineage(con, request.scenarios, "scenario")]
    return set(column(run_file(con, "runs/with_ratios", layers=[layer.name for layer in (*DEFAULT_LAYERS, *own)])))


def _skipped_notes(asked: Iterable[int], pairs: list[tuple[int, int]], kept: list[tuple[int, int]]) -> list[str]:
    notes = []
    if processes := sorted(set(asked) - {process for process, _ in kept}):
        named = (
            f"{OTHER_PROCESSES[process]} ({process})" if process in OTHER_PROCESSES else f"process {process}"
            for process in processes
        )
        notes.append(f"Skipped, as outside evapdb: {listing(named)}.")
    pollutants = sorted({pollutant for _, pollutant in pairs} - {pollutant for _, pollutant in kept})
    if toxics := [pollutant_name(pollutant) for pollutant in pollutants if pollutant in TOXICS]:
        notes.append(f"Skipped, as they have no ratio to VOC: {listing(toxics)}. {GET_RATIOS}")
    if unknown := [pollutant for pollutant in pollutants if pollutant not in TOXICS]:
        notes.append(f"Skipped, as evapdb has no factors for them: pollutants {listing(unknown)}.")
    others = [
        f"{pollutant_name(pollutant)} from {PROCESS_NAMES[process]}"
        for process, pollutant in pairs
        if (process, pollutant) not in kept and pollutant not in pollutants
    ]
    if others:
        notes.append(f"Skipped, as they have no ratio to VOC: {listing(others)}.")
    return notes


def _with_nonhaptog(request: Request) -> Request:
    """MOVES is asked for NonHAPTOG by the ID of its mechanism, and gives it under its own."""

    def own(pollutant: int) -> int:
        return int(Pollutant.NONHAPTOG) if pollutant == NONHAPTOG_MECHANISM else pollutant

    return replace(
        request,
        pollutants=tuple(sorted(set(map(own, request.pollutants)))),
        pol_processes=tuple(pol_process_id(own(pair_id // 100), pair_id % 100) for pair_id in request.pol_processes),
    )


def _with_outputs(con: Connection, request: Request, notes: list[str]) -> Request:
    """Keep the processes and pollutants that evapdb computes, and name the rest."""
    asked = request.processes or tuple(map(int, Process))
    request = replace(
        request,
        processes=tuple(process for process in asked if process in set(Process)),
        pollutants=request.pollutants or tuple(map(int, HYDROCARBONS)),
        idling=RUNNING_EXHAUST in asked if request.idling is None else request.idling,
    )
    pairs, ratios = selected_outputs(request), _with_ratios(con, request)
    kept = [
        (process, pollutant)
        for process, pollutant in pairs
        if pollutant in _ALWAYS_COMPUTED or pol_process_id(pollutant, process) in ratios
    ]
    if not kept and (toxics := sorted({value for _, value in pairs if value in TOXICS})):
        raise EvapdbError(f"There is no ratio to VOC for {listing(map(pollutant_name, toxics))}. {GET_RATIOS}")
    if not kept:
        raise EvapdbError(
            f"There is nothing for evapdb to do: the selection has processes {listing(asked)} and pollutants "
            f"{listing(request.pollutants)}. evapdb computes processes {listing(Process)} for pollutants "
            f"{listing(Pollutant)}, and any other that has a ratio to VOC. "
            "Select some, for example with --process 11 --process 12 --process 13 --pollutant 87."
        )
    notes += _skipped_notes(asked, pairs, kept)
    return replace(
        request,
        processes=tuple(sorted({process for process, _ in kept})),
        pollutants=tuple(sorted({pollutant for _, pollutant in kept})),
        pol_processes=tuple(sorted(pol_process_id(pollutant, process) for process, pollutant in kept)),
    )


def _breakdown(request: Request) -> tuple[str, ...]:
    """The columns to keep apart, under MOVES's names, from any ordinary spelling of them."""
    is_rates = request.scale == "rates"
    asked = request.breakdown
    if asked is None:
        asked = ("processID", "sourceTypeID", "fuelTypeID") if is_rates else ("processID", "sourceTypeID")
    always = {"pollutant", "year", "state", "county", *TIME_STEPS[TIME_STEPS.index(request.time_step) :]}
    if request.time_step == "week":
        always.add("day")
    if request.dates:
        always.add("date")

    for word in asked:
        if bare_name(word) in set(TIME_STEPS) - always:
            raise EvapdbError(f"{word} follows from the time step. Give --step {bare_name(word)}.")
    chosen = set(parse_breakdown(asked, BREAKDOWNS, always))
    if is_rates:
        chosen |= {"processID", "roadTypeID"}
    return tuple(name for name in BREAKDOWNS if name in chosen)


def _partial_totals(request: Request) -> list[str]:
    """What the time step sums over, of which only some are selected."""
    shortest_step_that_sums = {"hours": "day", "days": "month", "months": "year"}
    return [
        f"{OPTIONS[name].noun}s"
        for name, step in shortest_step_that_sums.items()
        if TIME_STEPS.index(request.time_step) >= TIME_STEPS.index(step)
        and len(getattr(request, name)) < len(OPTIONS[name].allowed)
    ]


def complete(con: Connection, catalog: Catalog, given: Request) -> tuple[Request, list[Finding]]:
    """The request with every default spelled out, and what the user should know of it."""
    notes: list[str] = []
    of_place: list[Finding] = []
    request = _with_words(with_dates(con, catalog, given, of_place) if given.dates else given)
    if wrong := [county for county in request.counties if county not in COUNTY_CODES]:
        raise EvapdbError(
            f"{listing(wrong)} is not a county's FIPS code, which has 2 digits for the state and 3 for the county."
        )
    request = _with_outputs(con, _with_nonhaptog(request), notes)
    request = _with_ids(with_place_and_time(con, catalog, request, of_place))
    refuse_season_outside(request.season, request.months)
    ages = {year - model_year for year, model_year in product(request.years, request.model_years)}
    if request.model_years and ages.isdisjoint(AGES):
        raise EvapdbError("No selected model year is on the road: vehicles are 0 to 40 years old. Change --model-year.")

    is_lookup = request.lookup_temperatures is not None
    if is_lookup or request.scale == "rates":
        if given.time_step.lower() not in ("", "hour") or request.geography != "county":
            notes.append("Rates are always by county and hour, whatever time step and geography were asked for.")
        request = replace(request, scale="rates", time_step="hour", geography="county")
    request = replace(request, breakdown=_breakdown(request))

    if request.keep_steps is None:
        is_small = request.county_months <= SMALL_RUN
        request = replace(request, keep_steps=is_small and not is_lookup)
        if not is_small:
            notes.append(
                f"A run of more than {SMALL_RUN} county-months stores no intermediate tables, unless given --steps."
            )
    if partial := _partial_totals(request):
        notes.append(f"Each {request.time_step} total covers only the selected {' and '.join(partial)}.")
    findings = [*of_place, *map(note, notes)]
    if given.idling and not given.runspec_file and not set(request.processes) & set(EVAP_PROCESSES):
        findings.append(
            warning("", "--idling does nothing to refueling: it bears on permeation, venting and leaks.", "")
        )
    return request, findings


@dataclass(frozen=True)
class Plan:
    """What a run will do. Making one writes nothing."""

    request: Request  #: with every default spelled out
    given: Request  #: as the user gave it
    catalog: Catalog
    layers: list[Layer]
    changes: list[Change]  #: those that are still to be applied; a base's own are in its saved inputs
    findings: Sequence[Finding] = ()
    may_have_no_effect: Collection[str] = ()  #: the changes that are not tested for an effect
    base: Run | None = None  #: the run whose saved inputs this one starts from

    @cached_property
    def selection(self) -> Selection:
        return selection_of(self.request)


def plan_completed(con: Connection, request: Request) -> Plan:
    """Plan a request whose defaults are spelled out already, such as that of an unfinished run."""
    changes = parse_changes(request.changes)
    refuse_one_total_for_many(changes, request.counties)
    check_repairs(request.repairs)
    scenarios = lineage(con, request.scenarios, "scenario", national=request.domain == "national")
    refuse_outdated_projections(con, scenarios)
    layers = [*DEFAULT_LAYERS, *lineage(con, [request.method], "method"), *scenarios]
    return Plan(request, request, read_catalog(con), layers, changes)


def plan_run(
    con: Connection, request: Request, findings: Sequence[Finding] = (), *, may_have_no_effect: Collection[str] = ()
) -> Plan:
    """Plan a run on today's input tables. ``findings`` are what the user should already be told."""
    completed, notes = complete(con, read_catalog(con), request)
    plan = plan_completed(con, completed)
    return replace(plan, given=request, findings=[*findings, *notes], may_have_no_effect=may_have_no_effect)


def plan_from_base(con: Connection, base: Run, texts: Sequence[str] = (), name: str = "") -> Plan:
    """Plan a run on the inputs that another saved. With no change, it is a repeat."""
    changes = parse_changes(texts)
    refuse_one_total_for_many(changes, base.counties)
    has_whole_fleet = base.source_types == SOURCE_TYPES or any(old.sets_total for old in parse_changes(base.changes))
    if not has_whole_fleet and (totals := [change for change in changes if change.sets_total]):
        raise EvapdbError(
            f"{totals[0].text!r} is a total of every source type, and the run has only some. Select them all, write "
            f"{totals[0].name}*=FACTOR, or make a second run with the change and compare the two."
        )
    layers = list(DEFAULT_LAYERS)
    with suppress(EvapdbError):  # they may since have been deleted
        layers += lineage(con, [base.method], "method")
        layers += lineage(con, base.scenarios, "scenario")
    request = replace(base.as_request(), name=name if texts else base.name, changes=(*base.changes, *texts))
    return Plan(request, Request(), read_catalog(con), layers, changes, base=base)
