"""What a run ran on, told from what it kept: where its main inputs came from, and its I/M programs."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import PureWindowsPath

from evapdb.ids import IM_FREQUENCIES, IM_TESTS, PROCESS_NAMES
from evapdb.inputs.changes.syntax import parse_change
from evapdb.inputs.estimates import SCREENING
from evapdb.inputs.places import Place, places_in_words
from evapdb.inputs.saved import SavedInputs
from evapdb.sqltext import Connection, run_file
from evapdb.storage.catalog import read_catalog
from evapdb.storage.edits import EDITED
from evapdb.storage.layers import BUILT_IN, IMPORTED
from evapdb.storage.runs import Run
from evapdb.text import in_a_row, listing, spans

MAIN_INPUTS = {
    "Population": ("sourceTypeYear",),
    "VMT": ("HPMSVtypeYear", "HPMSVtypeDay", "sourceTypeYearVMT", "sourceTypeDayVMT"),
    "Ages": ("sourceTypeAgeDistribution",),
    "Weather": ("zoneMonthHour", "hourlyWeather"),
    "Holidays": ("holiday",),
    "Fuel": ("fuelSupply", "fuelFormulation"),
    "I/M": ("imCoverage",),
    "Stage II": ("countyYear", "controlChange"),
}
_MAX_COUNTIES, _MAX_FILES = 4, 3


def files_behind(con: Connection, run: Run) -> dict[tuple[str, str], list[str]]:
    """By table and layer: the files that its rows had been loaded from when the run started."""
    return {(table, layer): files for table, layer, files in run_file(con, "runs/saved_files", run=run.id).fetchall()}


def changes_to(run: Run, tables: Sequence[str]) -> list[str]:
    return [text for text in run.changes if set(tables) & set(parse_change(text).writes)]


def _layer_in_words(run: Run, layer: str, files: Sequence[str], kind: str) -> str:
    if layer == IMPORTED:
        return f"imported defaults ({run.default_database})"
    if layer == BUILT_IN:
        return f"built-in {kind}" + (f", {EDITED}" if EDITED in files else "")
    names = list(dict.fromkeys(PureWindowsPath(file).name for file in files))
    shown = listing(names[:_MAX_FILES]) + (f" and {len(names) - _MAX_FILES} more" if len(names) > _MAX_FILES else "")
    return f"{'method' if layer == run.method else 'scenario'} {layer}" + (f" ({shown})" if names else "")


def input_origins(con: Connection, run: Run) -> list[tuple[str, str, str]]:
    """Each main input that the run read, a source of it, and the counties and years that had it, if not all."""
    saved, files = SavedInputs(con, run), files_behind(con, run)
    stand_ins = read_catalog(con).having("stand-in")
    places: dict[tuple[str, tuple[tuple[str, str], ...]], list[Place]] = defaultdict(list)
    for year, county in product(run.years, run.counties):
        layers = saved.layers(county, year)
        for topic, tables in MAIN_INPUTS.items():
            if tables[0] in layers:
                used = tuple((table, layer) for table in tables for layer in layers.get(table, ()))
                places[topic, used].append((county, year))

    def in_words(topic: str, used: Sequence[tuple[str, str]]) -> str:
        by_layer: dict[str, list[str]] = defaultdict(list)
        for table, layer in used:
            by_layer[layer] += files.get((table, layer), ())
        kind = "defaults (a stand-in)" if MAIN_INPUTS[topic][0] in stand_ins else "estimate"
        sources = " and ".join(_layer_in_words(run, layer, by_layer[layer], kind) for layer in reversed(by_layer))
        changes = [f"--set {text}" for text in changes_to(run, MAIN_INPUTS[topic])]
        return ", then ".join(filter(None, (sources, *changes))) or "none"

    found = [
        (topic, in_words(topic, used), places_in_words(where, run, _MAX_COUNTIES))
        for (topic, used), where in places.items()
    ]
    return sorted(found, key=lambda row: list(MAIN_INPUTS).index(row[0]))


def im_programs(con: Connection, run: Run) -> list[tuple[object, ...]]:
    """Each program's ID, test, frequency, process, source types, model years and compliance; and where, if not all."""
    links = run_file(con, "runs/saved_programs", run=run.id).fetchall()
    has_own = set(run_file(con, "runs/own_program_places", run=run.id).fetchall())
    places: dict[tuple[object, ...], list[Place]] = defaultdict(list)
    for county, year, program, test, frequency, process, source_types, first, last, least, most in links:
        row = (
            program,
            in_a_row(IM_TESTS.get(test, [f"test {test}"])),
            IM_FREQUENCIES.get(frequency, ""),
            PROCESS_NAMES[process],
            spans(source_types, 13),
            f"{first}-{last}",
            f"{least:.4g} %" if least == most else f"{least:.4g}-{most:.4g} %",
        )
        counties = [county] if county else [county for county in run.counties if (county, year) not in has_own]
        places[row] += [(county, year) for county in counties]
    return [(*row, places_in_words(where, run, _MAX_COUNTIES)) for row, where in places.items()]


_MAX_COUNTIES = 4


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
    saved, loaded = SavedInputs(con, run), {table for table, _ in files_behind(con, run)}
    whole = [
        change
        for change in map(parse_change, run.changes)
        if change.operator == "=" and not change.limits.within_county
    ]
    places: dict[str, list[Place]] = defaultdict(list)
    for year, county in product(run.years, run.counties):
        set_to = {change.name for change in whole if change.covers(county)}
        for topic in _topics(saved.layers(county, year), set_to, loaded):
            places[topic].append((county, year))
    return places


def estimates_of(con: Connection, run: Run) -> list[Estimate]:
    """The run's estimated inputs, with the one most worth replacing first."""
    if not (places := estimated_places(con, run)):
        return []
    rows = con.execute("SELECT topic, inputName, error, remedy FROM estimate.accuracy ORDER BY priority").fetchall()
    return [
        Estimate(name, error, remedy, places_in_words(places[topic], run, _MAX_COUNTIES))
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
