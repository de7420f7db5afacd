"""A request's counties and years: filling them in from its scenarios, and naming some of them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from evapdb.county_names import retired_counties, state_name
from evapdb.errors import EvapdbError
from evapdb.ids import state_of
from evapdb.inputs.checks.findings import Finding, note, warning
from evapdb.request import Request
from evapdb.sqltext import Connection, column, literals
from evapdb.storage.areas import read_area
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import EXAMPLE, EXAMPLE_COUNTY, EXAMPLE_MONTH, EXAMPLE_YEAR, imported_tables, lineage
from evapdb.text import listing, spans

Place = tuple[int, int]  # county and year
#: The code of a place that has none. State 99 is the one that MOVES keeps for custom domains.
UNNAMED_PLACE = 99_001
_NO_COUNTY = (
    "No county is selected, and no scenario names one. Give --county, with a name or a FIPS code. "
    "A place with no FIPS code needs its own population, VMT, weather and fuel."
)


class Scenarios:
    """What some scenarios, with those under them, speak of."""

    def __init__(self, con: Connection, catalog: Catalog, chosen: Sequence[str]) -> None:
        self.con, self.catalog = con, catalog
        self.names = [layer.name for layer in lineage(con, chosen, "scenario")]

    def _values(self, expressions: dict[str, str]) -> list[int]:
        """The values above 0 of an expression in each of some tables."""
        if not self.names:
            return []
        selects = (
            f"SELECT DISTINCT {expression} AS found FROM inputs.{table} WHERE layer IN {literals(self.names)}"
            for table, expression in expressions.items()
        )
        return column(self.con.execute(f"FROM ({' UNION '.join(selects)}) WHERE found > 0 ORDER BY found"))

    def years_in(self, *tables: str) -> list[int]:
        return self._values(dict.fromkeys(tables, "yearID"))

    def counties_in(self, *tables: str) -> list[int]:
        return self._values({table: self.catalog[table].place for table in tables})

    def years(self) -> list[int]:
        return (
            self.years_in(*self.catalog.having("VMT"))
            or self.years_in("sourceTypeYear")
            or self.years_in("sourceTypeAgeDistribution")
        )

    def have(self, *tables: str) -> bool:
        return all(self._values({table: "1"}) for table in tables)

    def counties(self) -> list[int]:
        return (
            self.counties_in("sourceTypeYear", *self.catalog.having("VMT"))
            or self.counties_in("zoneMonthHour", "hourlyWeather")
            or self.counties_in(*self.catalog)
        )


def _with_share(con: Connection, scenarios: Scenarios) -> set[int]:
    """The counties that have a share of the nation's vehicles, or that the scenarios give their own."""
    sharing = column(con.execute("SELECT countyID FROM zone WHERE SHPAllocFactor > 0"))
    return {*sharing, *scenarios.counties_in("zone", "sourceTypeYear")}


def _in_states(con: Connection, states: Sequence[int], scenarios: Scenarios, findings: list[Finding]) -> list[int]:
    """The states' counties; or, if the scenarios name any counties, those of them that are in the states."""

    def within(counties: Iterable[int]) -> list[int]:
        return [county for county in counties if 0 in states or state_of(county) in states]

    every = within(column(con.execute("SELECT countyID FROM county")))
    if 0 in states and not imported_tables(con):  # the estimate's nation has no territories
        every = sorted(_with_share(con, scenarios) & set(every))
    named = scenarios.counties()
    chosen, whose = (within(named), "The scenarios") if named else (every, "The defaults")
    if not chosen:
        raise EvapdbError(
            f"{whose} have no county in {listing(map(state_name, states))}. Give another --state, or --county."
        )
    if left_out := set(every) - set(chosen) - set(retired_counties()):
        message = f"Only the scenarios' counties are run, which leaves out {len(left_out):,} of those of --state."
        findings.append(warning("", message, "Name any others with --county."))
    return chosen


def _without_retired(con: Connection, chosen: list[int], scenarios: Scenarios, found: list[Finding]) -> list[int]:
    """A retired county has no vehicles, unless a scenario or an older database gives it some."""
    retired = [county for county in chosen if county in retired_counties()]
    if not retired or (len(chosen) == 1 and scenarios.have("sourceTypeYear")):
        return chosen
    empty = sorted(set(retired) - _with_share(con, scenarios))
    findings = [f"{retired} is retired. {retired.fate}" for retired in (retired_counties()[county] for county in empty)]
    if empty and (len(empty) == len(chosen) or not imported_tables(con)):
        raise EvapdbError("\n".join([*findings, "Give --county today's code."]))
    found += [warning("", text, "It has no vehicles in the imported database, and is left out.") for text in findings]
    return [county for county in chosen if county not in empty]


def _counties(con: Connection, request: Request, scenarios: Scenarios, findings: list[Finding]) -> list[int]:
    chosen = list(request.counties)
    if request.area:
        shares = read_area(con, request.area)
        chosen = sorted({*chosen, *shares})
        if min(shares.values()) < 1:
            findings.append(
                note("movesOutput holds whole counties. Summaries and areaEmissions apply the area's shares.")
            )
    if request.states:
        chosen = sorted({*chosen, *_in_states(con, request.states, scenarios, findings)})
    return _without_retired(con, chosen, scenarios, findings) or scenarios.counties()


def _falls_back_on_example(con: Connection, request: Request, scenarios: Scenarios, counties: list[int]) -> bool:
    if request.runspec_file or EXAMPLE in scenarios.names or not set(counties) <= {EXAMPLE_COUNTY}:
        return False
    has_import, has_own_fleet = bool(imported_tables(con)), bool(scenarios.years_in("sourceTypeYear"))
    has_other_years = not set(request.years) <= {EXAMPLE_YEAR}
    if counties:
        return not (has_import or has_own_fleet or has_other_years)
    if has_own_fleet or has_other_years or (has_import and (request.scenarios or request.years)):
        raise EvapdbError(_NO_COUNTY)
    return True


def one_year(scenarios: Scenarios) -> int:
    years = scenarios.years()
    if not years:
        raise EvapdbError("No year is selected, and no scenario names one. Give --year.")
    if len(years) > 1:
        more = ", ..." if len(years) > 8 else ""
        raise EvapdbError(f"No year is selected, and the scenarios have {listing(years[:8])}{more}. Give --year.")
    return years[0]


def with_place_and_time(con: Connection, catalog: Catalog, request: Request, findings: list[Finding]) -> Request:
    """Fill in the counties and years from the scenarios, or fall back on the example county."""
    scenarios = Scenarios(con, catalog, request.scenarios)
    counties = _counties(con, request, scenarios, findings)
    if not counties and scenarios.have("sourceTypeYear", "zoneMonthHour", "fuelSupply"):
        counties = [UNNAMED_PLACE]
        findings.append(
            note(f"The scenarios name no county, so they are run as a place of their own, coded {UNNAMED_PLACE}.")
        )
    if _falls_back_on_example(con, request, scenarios, counties):
        request = replace(request, scenarios=(EXAMPLE, *request.scenarios))
        scenarios, counties = Scenarios(con, catalog, request.scenarios), [EXAMPLE_COUNTY]
        findings.append(note("This is the example county: Maricopa, Arizona, in 2011."))
    if not counties:
        raise EvapdbError(_NO_COUNTY)
    if EXAMPLE in scenarios.names and request.time_step != "year" and not request.months:
        request = replace(request, months=request.season or (EXAMPLE_MONTH,))
    return replace(request, counties=tuple(counties), years=request.years or (one_year(scenarios),))


def refuse_season_outside(season: Sequence[int], months: Sequence[int]) -> None:
    if lacking := set(season) - set(months):
        raise EvapdbError(
            f"The season has month {spans(lacking)}, and the run has only {spans(months)}. Change --season or --month."
        )


def places_in_words(places: Iterable[Place], request: Request, most: int, *, in_full: bool = False) -> str:
    """Such as "county 36061 in 2030, 2040". Unless ``in_full``, it leaves out what holds for the whole run."""
    years: dict[int, set[int]] = defaultdict(set)
    for county, year in places:
        years[county].add(year)
    alike: dict[frozenset[int], list[int]] = defaultdict(list)
    for county in sorted(years):
        alike[frozenset(years[county])].append(county)
    parts = []
    for when, counties in alike.items():
        where = f"count{'ies' if len(counties) > 1 else 'y'} {listing(counties[:most])}"
        where += f" and {len(counties) - most:,} more" if len(counties) > most else ""
        if len(counties) == len(request.counties):
            where = "" if not in_full else where if len(counties) <= most else "every county"
        messages = spans(when, len(when)) if in_full or len(when) < len(request.years) else ""
        parts.append(" in ".join(filter(None, (where, messages))))
    return "; ".join(parts)
