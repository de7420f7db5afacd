"""What a run had that MOVES must be given, and what MOVES cannot be given."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from evapdb.analysis.origins import changes_to
from evapdb.calculators.fuel import fuel_types_of
from evapdb.calculators.method import CHOICES
from evapdb.errors import EvapdbError
from evapdb.ids import GASOLINE
from evapdb.inputs.places import UNNAMED_PLACE
from evapdb.rows import Inputs
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import BUILT_IN, IMPORTED
from evapdb.storage.runs import Run
from evapdb.text import listing

#: MOVES has no such tables, but works out its own gallons. They are written for evapdb alone.
GALLONS_TABLES = ("fuelEconomy", "energyConsumption")
#: Other tables of evapdb's own that are no hindrance: what they do is in the tables that are written.
_ABSORBED = ("travelChange", "methodSetting", "studyFuel", "controlScenario")
_MAX_ETHANOL = 15


def own_tables(run: Run, inputs: Inputs, layers: Mapping[str, Sequence[str]], edited: Collection[str]) -> set[str]:
    """The tables whose rows are not simply the defaults'."""
    return {
        name
        for name, rows in inputs.items()
        if set(layers[name]) - {BUILT_IN, IMPORTED} or (len(rows) and (name in edited or changes_to(run, [name])))
    }


def _hindrances(run: Run, county: int, inputs: Inputs, own: Collection[str], catalog: Catalog) -> Iterator[str]:
    if county == UNNAMED_PLACE:
        yield "a place with no FIPS code"
    settings = inputs["methodSetting"].lookup("setting", "choice")
    if others := [
        f"{name}={choice}" for name, choice in settings.items() if choice != CHOICES[name][0] and name != "carry"
    ]:
        yield f"the setting {listing(others)}"
    for name in sorted(own):
        if catalog.table_of(name).origin == "evapdb" and name not in (*GALLONS_TABLES, *_ABSORBED):
            yield f"the change {listing(texts)}" if (texts := changes_to(run, [name])) else f"its own {name}"
    fuels = inputs["fuelFormulation"]
    gasolines = fuels.take(fuel_types_of(inputs, fuels["fuelFormulationID"]) == GASOLINE)
    if (gasolines["ETOHVolume"] > _MAX_ETHANOL).any():
        yield f"gasoline with over {_MAX_ETHANOL} % ethanol"


def refuse_what_moves_lacks(run: Run, county: int, inputs: Inputs, own: Collection[str], catalog: Catalog) -> None:
    if found := list(dict.fromkeys(_hindrances(run, county, inputs, own, catalog))):
        raise EvapdbError(
            f"MOVES5 cannot repeat run {run.id}, because it has no input for {'; '.join(found)}. "
            "Nothing was written. Export a run that does without that."
        )


def expected_differences(run: Run) -> Iterator[str]:
    """Why MOVES's results will not be the run's."""
    if run.dates:
        yield (
            "MOVES has no dates, so it is given the mean day of each month's dates. It will compute whole months of "
            "that day, with no holidays."
        )
    if run.default_database == BUILT_IN:
        yield (
            "The run used evapdb's built-in rates and trips, and MOVES will use its own, so the results will differ. "
            "Run again after `evapdb import-moves --download` to get MOVES's numbers."
        )
