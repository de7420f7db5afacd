"""Telling which of a run's inputs are the built-in estimate: as it starts, and afterwards from what it kept."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from evapdb.checks.findings import Finding, error, warning
from evapdb.request import Request
from evapdb.rows import Rows
from evapdb.runs.changes import parse_change
from evapdb.runs.kept import KeptInputs
from evapdb.runs.origins import files_behind
from evapdb.runs.places import Place, places_in_words
from evapdb.runs.records import Run
from evapdb.sqltext import Connection, run_file
from evapdb.storage.layers import BUILT_IN, Layer, is_from
from evapdb.text import in_a_row, spans

#: The built-in rows of these tables make a run a screening estimate.
#: Each has its input's name, and the noun and column that tell its rows apart.
SCREENING = {
    "sourceTypeYear": ("population", "source type", "sourceTypeID"),
    "HPMSVtypeYear": ("VMT", "HPMS class", "HPMSVtypeID"),
    "zoneMonthHour": ("weather", "month", "monthID"),
    "fuelSupply": ("fuel", "month", "monthGroupID"),
}
_MOST_COUNTIES = 4


def estimate_findings(inputs: Mapping[str, Rows], layers: Sequence[Layer], request: Request) -> Iterator[Finding]:
    """A warning for each of a county's main inputs that is estimated; or, in a strict run, an error."""
    lacking = {}
    for table, (name, noun, column) in SCREENING.items():
        if (is_estimated := is_from(inputs[table], layers, BUILT_IN)).any():
            which = spans(inputs[table][column][is_estimated], 13)
            lacking[table] = name if is_estimated.all() else f"{name} for {noun} {which}"
    if not {"sourceTypeYear", "HPMSVtypeYear"} & set(lacking) and is_from(inputs["zone"], layers, BUILT_IN).any():
        lacking["zone"] = "share of the nation"
    if request.strict:
        for table, what in lacking.items():
            message = f"The county has no {what} of its own, and --strict refuses the estimate."
            yield error("", message, f"Load {table}.")
    elif request.scenarios:
        for table, what in lacking.items():
            remedy = f"Load {table} to replace it; --strict refuses it."
            if table == "fuelSupply":
                remedy += " A supply of several regions needs regionCounty too."
            yield warning("", f"The scenarios give no {what}, so the built-in estimate is used.", remedy)
    elif lacking:
        what = in_a_row(list(lacking.values()))
        yield warning("", f"This is a screening estimate, not an inventory: it rests on estimated {what}.", "")


@dataclass(frozen=True)
class Estimate:
    """One estimated input of a run."""

    name: str
    error: str
    remedy: str
    where: str  #: the counties and years, if not all


def _topics(layers: Mapping[str, Sequence[str]], set_to: Collection[str], loaded: Collection[str]) -> Iterator[str]:
    """The rows of ``estimate.accuracy`` that hold for a county.

    ``layers`` are those of each of its tables, ``set_to`` names what the run's changes set, and ``loaded`` has the
    tables that its scenarios loaded.
    """
    built_in = {table for table, own in layers.items() if BUILT_IN in own}
    if "sourceTypeYear" in built_in:
        yield "mix of vehicles" if "vehicles" in set_to else "population"
    if "HPMSVtypeYear" in built_in:
        yield "mix of VMT" if "vmt" in set_to else "VMT per vehicle" if "sourceTypeYear" in built_in else "VMT"
    if "zone" in built_in and not {"sourceTypeYear", "HPMSVtypeYear"} & built_in and "vehicles" not in set_to:
        yield "share"
    if "fuelSupply" in built_in and "fuel" not in set_to:
        yield "other fuel" if "rvp" in set_to else "fuel"
    if "zoneMonthHour" in built_in and "temperature" not in set_to:
        yield "weather"
    if "county" in built_in and not {"pressure", "altitude"} & set(set_to):
        yield "pressure"
    if built_in & {*SCREENING, "zone"}:
        if "sourceTypeAgeDistribution" in built_in:
            yield "ages"
        for topic, table, change in (("I/M", "imCoverage", "im"), ("Stage II", "countyYear", "stage2")):
            is_set = any(name.startswith(change) for name in set_to)
            if "fuelType" in built_in and layers.get(table) == [] and table not in loaded and not is_set:
                yield topic


def estimated_places(con: Connection, run: Run) -> dict[str, list[Place]]:
    """By topic of ``estimate.accuracy``: the counties and years of the run that it holds for."""
    kept, loaded = KeptInputs(con, run), {table for table, _ in files_behind(con, run)}
    whole = [each for each in map(parse_change, run.changes) if each.operator == "=" and not each.limits.within_county]
    places: dict[str, list[Place]] = defaultdict(list)
    for year, county in product(run.years, run.counties):
        set_to = {change.name for change in whole if change.covers(county)}
        for topic in _topics(kept.layers(county, year), set_to, loaded):
            places[topic].append((county, year))
    return places


def estimates_of(con: Connection, run: Run) -> list[Estimate]:
    """The run's estimated inputs, with the one most worth replacing first."""
    if not (places := estimated_places(con, run)):
        return []
    rows = con.execute("SELECT topic, inputName, error, remedy FROM estimate.accuracy ORDER BY priority").fetchall()
    return [
        Estimate(name, error, remedy, places_in_words(places[topic], run, _MOST_COUNTIES))
        for topic, name, error, remedy in rows
        if topic in places
    ]


def is_screening(con: Connection, run_id: int) -> bool:
    """Whether any of the run's counties has estimated population, VMT, weather or fuel."""
    return bool(run_file(con, "runs/has_layer", run=run_id, inputs=[*SCREENING, "zone"], layer=BUILT_IN).fetchall())


def screening_labels(con: Connection, run_ids: Iterable[int]) -> list[str]:
    """A sentence for each of these runs that is a screening estimate, to go with whatever is made of it."""
    return [
        f"Run {run_id} is a screening estimate, not an inventory: some of its main inputs are estimated."
        for run_id in run_ids
        if is_screening(con, run_id)
    ]
