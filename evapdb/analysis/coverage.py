"""What a run leaves out, in the words that its headlines and exported files use."""

from collections.abc import Sequence

from evapdb.ids import (
    DAY_NAMES,
    DAY_TYPES,
    FUELS_OF,
    HOUR_IDS,
    PROCESS_NAMES,
    ROAD_TYPES,
    SOURCE_TYPES,
    Process,
)
from evapdb.storage.runs import Run
from evapdb.text import in_a_row, spans

_ELECTRICITY = 9


def _numbered(noun: str, ids: Sequence[int]) -> str:
    return f"{noun}{'s' if len(ids) > 1 else ''} {spans(ids, most=len(ids))}"


def selected_parts(run: Run) -> dict[str, str]:
    """By column, where the run has only some of its values: which, such as "model years 2000-2005"."""
    vehicles, parts = run.selection.vehicles, {}
    fueled = {(kind, fuel) for kind in run.source_types for fuel in FUELS_OF.get(kind, ()) if fuel != _ELECTRICITY}
    if len(run.processes) < len(Process):
        parts["processID"] = in_a_row([PROCESS_NAMES[process] for process in run.processes])
    if set(SOURCE_TYPES) - set(run.source_types):
        parts["sourceTypeID"] = _numbered("source type", run.source_types)
    if lacking := fueled - set(vehicles):
        fuels = sorted({fuel for _, fuel in vehicles})
        is_uneven = any(fuel in fuels for _, fuel in lacking)
        parts["fuelTypeID"] = "some fuels of each source type" if is_uneven else _numbered("fuel type", fuels)
    if run.model_years:
        parts["modelYearID"] = _numbered("model year", run.model_years)
    if set(ROAD_TYPES) - set(run.roads):
        parts["roadTypeID"] = _numbered("road type", run.roads)
    if run.days != DAY_TYPES:
        parts["dayID"] = f"{DAY_NAMES[run.days[0]]}s"
    if run.hours != HOUR_IDS:
        parts["hourID"] = _numbered("hour", run.hours)
    return parts


def only(run: Run, *, but: Sequence[str] = ()) -> str:
    """Such as "only source type 21; model year 2015", or "" for a whole run. ``but`` names columns told elsewhere."""
    parts = [words for name, words in selected_parts(run).items() if name not in but]
    return f"only {'; '.join(parts)}" if parts else ""


def only_in_brackets(run: Run, *, but: Sequence[str] = ("dayID", "hourID")) -> str:
    """The same, to follow a word in a sentence. That names its period, unless told otherwise."""
    return f" ({words})" if (words := only(run, but=but)) else ""


def coverage_labels(run: Run) -> list[str]:
    """The same as a sentence, if there is anything to say."""
    return [f"Run {run.id} covers {words}. The rest is left out."] if (words := only(run)) else []


def kept_apart(run: Run) -> set[str]:
    """Of the columns that a run can have a part of: those that its results are not summed over."""
    times = {"hour": ("dayID", "hourID"), "day": ("dayID",), "week": ("dayID",)}.get(run.time_step, ())
    return {*run.selection.breakdown, *times}
