"""The counties and years for which a scenario's table has no rows. They stop a run, unless it allows defaults."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from evapdb.county_names import counties
from evapdb.inputs.checks.findings import Finding, error, note, repair, warning
from evapdb.inputs.layers import layers_of
from evapdb.inputs.places import Place, places_in_words
from evapdb.request import Request
from evapdb.rows import Inputs
from evapdb.sqltext import Connection, literal, literals
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import BUILT_IN, EXAMPLE, IMPORTED, Layer
from evapdb.storage.projections import NOT_CARRIED, projected_years
from evapdb.text import in_a_row, listing, shell_word, spans

USE_DEFAULTS = "use-defaults"
_MAX_NAMED = 12
_DEFAULTS = {BUILT_IN: "the built-in defaults", IMPORTED: "the imported defaults", EXAMPLE: "the example's rows"}
#: Preparing a county's inputs empties these where the run has no use for them.
_SOMETIMES_UNUSED = ("zone", "zoneRoadType", "monthVMTFraction", "dayVMTFraction", "zoneMonthHour")
#: The codes of state 99, which MOVES keeps for places that are not counties.
_CUSTOM_PLACES = range(99_000, 100_000)


@dataclass(frozen=True, order=True)
class Fallback:
    """A table of a scenario that gives one county and year of a run no rows."""

    table: str
    scenario: str
    used: tuple[str, ...]  #: the layers whose rows stand in
    is_unsold: bool  #: it has fuels for that county and year, but the county does not sell them


def _tables_like(catalog: Catalog, name: str) -> tuple[str, ...]:
    """VMT counts as one table, whatever its form."""
    return catalog.having("VMT") if name in catalog.having("VMT") else (name,)


def fallbacks_of(
    catalog: Catalog, layers: Sequence[Layer], holders: Mapping[str, set[str]], resolved: Inputs, prepared: Inputs
) -> Iterator[Fallback]:
    """For each table, it follows the last of the scenarios that holds rows of it."""
    scenarios = [layer.name for layer in layers if layer.kind == "scenario"]
    for name in resolved:
        is_unused = name == "year" or (name in _SOMETIMES_UNUSED and not len(prepared[name]))
        if is_unused or holders.get(name, set()).isdisjoint(scenarios):
            continue
        tables = _tables_like(catalog, name)
        *_, last = (layer for layer in scenarios if any(layer in holders[table] for table in tables))
        rows = [prepared[table] for table in tables if len(prepared.get(table, ()))] or [resolved[name]]
        used = tuple(layer for row in rows for layer in layers_of(row, layers))
        if last in holders[name] and last not in used:
            is_unsold = name == "fuelSupply" and last in layers_of(resolved[name], layers)
            is_unsold |= (
                name == "fuelFormulation" and holders["fuelSupply"].isdisjoint(scenarios) and used == (BUILT_IN,)
            )
            yield Fallback(name, last, used, is_unsold)


class _Coverage:
    """The counties and years that some scenarios have rows for, whatever the run selects within them. 0 is all."""

    def __init__(self, con: Connection, catalog: Catalog, scenarios: Sequence[str], tables: Iterable[str]) -> None:
        selects = (
            f"SELECT DISTINCT layer, {literal(spec.name)}, {spec.place}, {spec.year_column or 0} "
            f"FROM inputs.{spec.name} WHERE layer IN {literals(scenarios)}"
            for spec in map(catalog.__getitem__, tables)
        )
        self.catalog, self.projected = catalog, projected_years(con)
        self._places: dict[tuple[str, str], set[Place]] = defaultdict(set)
        for scenario, table, county, year in con.execute(" UNION ALL ".join(selects)).fetchall():
            self._places[scenario, _tables_like(catalog, table)[0]].add((county, year))
        self._fuel_years = dict(con.execute("SELECT yearID, fuelYearID FROM year").fetchall())

    def places(self, scenario: str, table: str) -> set[Place]:
        return self._places[scenario, _tables_like(self.catalog, table)[0]]

    def has(self, scenario: str, table: str, county: int, year: int) -> bool:
        if self.catalog[table].year_column == "fuelYearID":
            year = self._fuel_years.get(year, year)
        return not self.places(scenario, table).isdisjoint([(county, year), (county, 0), (0, year), (0, 0)])

    def is_left_by_projection(self, scenarios: Iterable[str], table: str, year: int) -> bool:
        """A projection has no rows for its base year, and none of the one table that it does not carry over."""
        years = [self.projected[name] for name in scenarios if name in self.projected]
        return any(year == base or (table == NOT_CARRIED and year in later) for base, *later in years)

    def lists_exceptions(self, fallback: Fallback, county: int, year: int) -> bool:
        """Whether a table leaves a county out on purpose.

        MOVES's ``county`` is a list of places, of which a database corrects some. A state's ``imCoverage`` has only the
        counties with a program, among those that its other tables are for.
        """
        if fallback.table != "imCoverage" or fallback.used:
            return fallback.table == "county"
        own = (places for (scenario, _), places in self._places.items() if scenario == fallback.scenario)
        has_year = any(held_year == year for _, held_year in self.places(fallback.scenario, "imCoverage"))
        return has_year and any(not places.isdisjoint([(county, year), (county, 0)]) for places in own)

    def unknown_counties(self, scenario: str, table: str) -> set[int]:
        codes = {county for county, _ in self.places(scenario, table)}
        return {code for code in codes if code and code not in counties() and code not in _CUSTOM_PLACES}


class Fallbacks:
    """Those of a whole run."""

    def __init__(self, con: Connection, catalog: Catalog, request: Request, layers: Sequence[Layer]) -> None:
        self.con, self.catalog, self.request = con, catalog, request
        self.scenarios = [layer.name for layer in layers if layer.kind == "scenario"]
        self.places: dict[Fallback, list[Place]] = defaultdict(list)

    def add(self, place: Place, fallbacks: Iterable[Fallback]) -> None:
        for fallback in fallbacks:
            self.places[fallback].append(place)

    def _serves_nothing(self, coverage: _Coverage, scenario: str, holders: Mapping[str, set[str]]) -> bool:
        places = [(county, year) for county in self.request.counties for year in self.request.years]
        tables = [table for table, layers in holders.items() if scenario in layers]
        return not any(coverage.has(scenario, table, *place) for table in tables for place in places)

    def _is_gap(self, coverage: _Coverage, fallback: Fallback, place: Place, *, is_idle: bool) -> bool:
        """Whether the run would not be on the inputs that it names. ``is_idle`` says that the scenario serves nothing.

        A scenario that corrects some counties or years may leave the rest to the user's scenarios under it.
        """
        scenario, table = fallback.scenario, fallback.table
        if fallback.is_unsold:
            return True
        if coverage.has(scenario, table, *place):  # only the selected months or vehicles are lacking
            return False
        if coverage.is_left_by_projection(self.scenarios if table == NOT_CARRIED else [scenario], table, place[1]):
            return False
        under = [name for name in self.scenarios[: self.scenarios.index(scenario)] if name != EXAMPLE]
        is_mistyped = coverage.unknown_counties(scenario, table) - set(self.request.counties)
        if is_idle or is_mistyped:
            return True
        return not (
            coverage.lists_exceptions(fallback, *place) or any(coverage.has(name, table, *place) for name in under)
        )

    def _remedy(self, coverage: _Coverage, scenario: str, tables: Sequence[str], places: Sequence[Place]) -> str:
        held = {place for table in tables for place in coverage.places(scenario, table)}
        years, lacking = {year for _, year in held}, sorted({year for _, year in places})
        if unknown := sorted({code for table in tables for code in coverage.unknown_counties(scenario, table)}):
            return f"It has rows for {listing(unknown[:5])}, which is no county's FIPS code. Correct that"
        if 0 not in years and years.isdisjoint(lacking):
            project = (
                f"evapdb scenario project {shell_word(scenario)} NEW --year {shell_word(','.join(map(str, lacking)))}"
            )
            return f"It has {spans(years)}. Select that year, load these, or carry it to them with `{project}`"
        if "fuelSupply" in tables and all(coverage.has(scenario, "fuelSupply", *place) for place in places):
            return "Its fuels are for another fuel region. Load regionCounty too, or load the fuels with --county"
        if list(tables) == ["fuelFormulation"] and any(county == 0 for county, _ in held):
            return "No fuelSupply sells its formulations. Load one, or change the fuel with --set"
        no_im = " (`load --no-im --county` says that a county has no I/M)" if "imCoverage" in tables else ""
        return f"Load the rows{no_im}, select other counties or years"

    def _finding(
        self,
        coverage: _Coverage,
        scenario: str,
        fallbacks: Sequence[Fallback],
        places: Sequence[Place],
        *,
        is_gap: bool,
    ) -> Finding:
        tables, used = (
            [fallback.table for fallback in fallbacks],
            dict.fromkeys(name for fallback in fallbacks for name in fallback.used),
        )
        where = places_in_words(places, self.request, _MAX_NAMED, in_full=True)
        message = f"Scenario {scenario!r} has no rows of {in_a_row(tables)} that apply to {where}."
        sources = " and ".join(_DEFAULTS.get(layer, f"the rows of {layer!r}") for layer in used)
        instead = f"The run falls back on {sources}." if used else "No other layer has any, so there are none."
        if not is_gap:
            is_expected = set(used) & set(self.scenarios) or scenario in coverage.projected
            return note(f"{message} {instead}") if is_expected else warning("", message, instead)
        if USE_DEFAULTS not in self.request.repairs:
            remedy = self._remedy(coverage, scenario, tables, places)
            return error("", message, f"{remedy}, or let the defaults fill the gap with --repair {USE_DEFAULTS}.")
        if self.request.strict and IMPORTED in used:
            return error("", message, "--strict refuses the imported defaults in their place. Load the rows.")
        return repair(f"{USE_DEFAULTS}: {message} {instead}")

    def findings(self, holders: Mapping[str, set[str]]) -> Iterator[Finding]:
        """``holders`` has the layers that have rows of each table that the run reads."""
        for scenario in self.request.scenarios:
            if not any(scenario in layers for layers in holders.values()):
                message = f"The scenario {scenario!r} itself does nothing: it has no table that this run reads."
                yield warning("", message, "")
        if not self.places:
            return
        tables = [table for table, layers in holders.items() if not layers.isdisjoint(self.scenarios)]
        coverage = _Coverage(self.con, self.catalog, self.scenarios, tables)
        idle = {name for name in self.scenarios if self._serves_nothing(coverage, name, holders)}
        alike: dict[tuple[str, bool, tuple[Place, ...]], list[Fallback]] = defaultdict(list)
        for fallback, places in sorted(self.places.items()):
            gaps = [
                place for place in places if self._is_gap(coverage, fallback, place, is_idle=fallback.scenario in idle)
            ]
            if gaps:
                alike[fallback.scenario, True, tuple(gaps)].append(fallback)
            is_routine = fallback.scenario == EXAMPLE or fallback.table == "avft"  # whose model years may be to come
            if (others := sorted(set(places) - set(gaps))) and not is_routine:
                alike[fallback.scenario, False, tuple(others)].append(fallback)
        for (scenario, is_gap, own), fallbacks in alike.items():
            yield self._finding(coverage, scenario, fallbacks, own, is_gap=is_gap)
