"""A request's counties and years: filling them in from its scenarios, and naming some of them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from evapdb.errors import EvapdbError
from evapdb.request import Request
from evapdb.sqltext import Connection, column, literals
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import EXAMPLE, EXAMPLE_COUNTY, EXAMPLE_MONTH, imported_tables, lineage
from evapdb.text import listing, spans

Place = tuple[int, int]  # county and year
#: The code of a place that has none. State 99 is the one that MOVES keeps for custom domains.
UNNAMED_PLACE = 99_001
_NO_COUNTY = (
    "No county is selected, and no scenario names one. Give --county FIPS. "
    "A place with no FIPS code needs its own population, VMT, weather and fuel."
)


class _Scenarios:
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
            or self.counties_in("zoneMonthHour")
            or self.counties_in(*self.catalog)
        )


def _counties(con: Connection, request: Request, scenarios: _Scenarios) -> list[int]:
    if not request.states:
        return list(request.counties) or scenarios.counties()
    known = scenarios.counties() or column(con.execute("SELECT countyID FROM county"))
    within = {county for county in known if 0 in request.states or county // 1000 in request.states}
    if not within:
        raise EvapdbError(f"Neither the scenarios nor the defaults have a county in state {listing(request.states)}.")
    return sorted(within | set(request.counties))


def _falls_back_on_example(con: Connection, request: Request, scenarios: _Scenarios, counties: list[int]) -> bool:
    if request.runspec_file or EXAMPLE in scenarios.names or not set(counties) <= {EXAMPLE_COUNTY}:
        return False
    has_import, has_own_fleet = bool(imported_tables(con)), bool(scenarios.years_in("sourceTypeYear"))
    if counties:
        return not (has_import or has_own_fleet)
    if has_own_fleet or (has_import and (request.scenarios or request.years)):
        raise EvapdbError(_NO_COUNTY)
    return True


def _one_year(scenarios: _Scenarios) -> int:
    years = scenarios.years()
    if not years:
        raise EvapdbError("No year is selected, and no scenario names one. Give --year.")
    if len(years) > 1:
        more = ", ..." if len(years) > 8 else ""
        raise EvapdbError(f"No year is selected, and the scenarios have {listing(years[:8])}{more}. Give --year.")
    return years[0]


def with_place_and_time(con: Connection, catalog: Catalog, request: Request, notes: list[str]) -> Request:
    """Fill in the counties and years from the scenarios, or fall back on the example county."""
    scenarios = _Scenarios(con, catalog, request.scenarios)
    counties = _counties(con, request, scenarios)
    if not counties and scenarios.have("sourceTypeYear", "zoneMonthHour", "fuelSupply"):
        counties = [UNNAMED_PLACE]
        notes.append(f"The scenarios name no county, so they are run as a place of their own, coded {UNNAMED_PLACE}.")
    if _falls_back_on_example(con, request, scenarios, counties):
        request = replace(request, scenarios=(EXAMPLE, *request.scenarios))
        scenarios, counties = _Scenarios(con, catalog, request.scenarios), [EXAMPLE_COUNTY]
        notes.append("This is the example county: Maricopa, Arizona, in 2011.")
    if not counties:
        raise EvapdbError(_NO_COUNTY)
    if EXAMPLE in scenarios.names and request.time_step != "year" and not request.months:
        request = replace(request, months=(EXAMPLE_MONTH,))
    return replace(request, counties=tuple(counties), years=request.years or (_one_year(scenarios),))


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
        where += f" and {len(counties) - most:,} more" * (len(counties) > most)
        if len(counties) == len(request.counties):
            where = "" if not in_full else where if len(counties) <= most else "every county"
        told = spans(when, len(when)) if in_full or len(when) < len(request.years) else ""
        parts.append(" in ".join(filter(None, (where, told))))
    return "; ".join(parts)
