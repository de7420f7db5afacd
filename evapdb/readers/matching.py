"""Which table a sheet is, and which of its columns are which."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import pairwise

from evapdb.errors import EvapdbError
from evapdb.readers.county_column import COUNTY_COLUMNS
from evapdb.readers.headers import is_number, plain
from evapdb.readers.sheets import SPREADSHEET_ERROR, Sheet, is_blank
from evapdb.storage.catalog import Catalog, TableSpec

YEAR_RANGE = ("beginModelYearID", "endModelYearID")
_TABLE_ALIASES = {
    "sourcetypepopulation": "sourceTypeYear",
    "agedistribution": "sourceTypeAgeDistribution",
    "fuelengfraction": "avft",
    "meteorology": "zoneMonthHour",
}
_COLUMN_ALIASES = {
    "begModelYearID": ("beginModelYearID",),
    "monthGroupID": ("monthID", "month"),
    "fuelYearID": ("yearID", "year"),
    "sourceTypePopulation": ("population",),
    "relHumidity": ("relativeHumidity",),
    "barometricPressure": ("pressure",),
    "temperature": ("temp",),
    "holidayName": ("holiday",),
    "sourceTypeID": ("sourceTypeName", "sourceUseType", "sourceUseTypeID"),
    "monthID": ("monthName",),
    "share": ("percent", "percentage", "pct", "fraction", "portion"),
}
#: MOVES's exported workbooks carry these as extra sheets, with a few columns, to explain IDs.
_LEGENDS = {"ageCategory", "avgSpeedBin", "county", "dayOfAnyWeek", "fuelSubtype", "fuelType", "modelYearGroup"}
_LEGENDS |= {"monthOfAnyYear", "roadType", "sourceUseType", "state", "year", "zone"}
_COUNTY_FACTS = ("barometricPressure", "altitude", "GPAFract", "countyTypeID", "timeZone")
#: Columns that mark a sheet as a model's results.
_OF_RESULTS = ("MOVESRunID", "MOVESScenarioID", "emissionQuant", "emissions")
#: A table of these subjects that names no county or fuel region serves every one.
_FOR_ANY_PLACE = ("weather", "fuel", "controls")
#: A column's name that is this long, such as ageFraction, is not met by chance.
_TELLING_LENGTH = 11


@dataclass(frozen=True)
class Match:
    spec: TableSpec
    columns: dict[str, int]  #: position in the sheet of each of the table's columns that it has
    county: int | None = None  #: position of the column that makes the table per-county
    years: tuple[int, int] | None = None  #: positions of a range that stands for modelYearID
    lacking: list[str] = field(default_factory=list)

    @property
    def used(self) -> list[int | None]:
        return [*self.columns.values(), self.county, *(self.years or ())]

    @property
    def values(self) -> list[str]:
        """The quantities that the table must have and the sheet has."""
        return [
            column.name
            for column in self.spec.columns
            if column.type == "DOUBLE" and column.is_required and column.name in self.columns
        ]


def spellings_of(name: str) -> tuple[str, ...]:
    """The headings that a column can have."""
    return (name, *([name[:-2]] if name.endswith("ID") else []), *_COLUMN_ALIASES.get(name, ()))


def known_columns(catalog: Catalog) -> dict[str, bool]:
    """The vocabulary of the input tables."""
    columns = sorted(
        (column for spec in catalog.values() for column in spec.columns), key=lambda candidate: not candidate.is_text
    )
    known = {plain(name): column.is_text for column in columns for name in spellings_of(column.name)}
    return {plain(name): False for name in (*COUNTY_COLUMNS, *_OF_RESULTS)} | known


def table_of_name(catalog: Catalog, name: str) -> TableSpec | None:
    """The table that has exactly this name or another of its usual ones."""
    return next(
        (
            spec
            for spec in catalog.values()
            if spec.name == _TABLE_ALIASES.get(plain(name)) or plain(spec.name) == plain(name)
        ),
        None,
    )


def match_columns(sheet: Sheet, spec: TableSpec, has_county: bool = False) -> Match:
    """``has_county`` is whether the sheet's county is known from elsewhere."""
    exact = {name: index for name in spec.names if (index := sheet.column(name)) is not None}
    loose = {
        name: index
        for name in spec.names
        if (index := sheet.column(*spellings_of(name))) is not None and index not in exact.values()
    }
    columns = loose | exact
    county = sheet.column(*(name for name in COUNTY_COLUMNS if name not in spec.names))
    county = None if county in columns.values() else county
    if spec.name == "fuelSupply" and "fuelRegionID" not in columns and county is not None:
        columns["fuelRegionID"] = county  # MOVES2010b gives fuels by county
    first, last = sheet.column(YEAR_RANGE[0], "begModelYearID"), sheet.column(YEAR_RANGE[1])
    years = (
        (first, last)
        if "modelYearID" in spec.names and "modelYearID" not in columns and first is not None and last is not None
        else None
    )
    implied = {"modelYearID"} if years else set()
    if county is not None or has_county or spec.subject in _FOR_ANY_PLACE:
        implied |= {"countyID", "zoneID", "fuelRegionID"}
    lacking = [column.name for column in spec.columns if column.is_required and column.name not in {*columns, *implied}]
    return Match(spec, columns, county, years, lacking)


def _named(sheet: Sheet, catalog: Catalog) -> TableSpec | None:
    """The table that the sheet is named for, exactly, or within a longer name."""
    for name in sheet.names:
        if spec := table_of_name(catalog, name):
            return spec
    spellings = {plain(spec.name): spec for spec in catalog.values()} | {
        alias: catalog[name] for alias, name in _TABLE_ALIASES.items()
    }
    inside = [
        spelling
        for spelling in spellings
        for name in sheet.names
        if spelling in plain(name) and spellings[spelling].name not in _LEGENDS
    ]
    return spellings[max(inside, key=len)] if inside and not sheet.named_exactly else None


def _by_columns(sheet: Sheet, catalog: Catalog, has_county: bool) -> Match | None:
    matches = [match_columns(sheet, spec, has_county) for spec in catalog.values()]

    def telling(match: Match) -> bool:
        facts = [c.name for c in match.spec.columns if c.is_required and not c.is_key]
        if match.spec.name == "county":
            is_placed = has_county or match.county is not None or "countyID" in match.columns
            facts = list(_COUNTY_FACTS if is_placed else _COUNTY_FACTS[:1])
        return not match.lacking and (
            any(name in match.columns for name in facts)
            or len(match.spec.keys) > 2 >= len(sheet.header) - len(match.columns) + 2
        )

    fits = sorted(filter(telling, matches), key=lambda match: -len(match.columns))
    if len(fits) > 1 and len(fits[0].columns) == len(fits[1].columns):
        raise EvapdbError(
            f"{sheet.origin} could be {fits[0].spec.name} or {fits[1].spec.name}. Say which with --table."
        )
    return fits[0] if fits else None


def _without_header(sheet: Sheet, catalog: Catalog, named: TableSpec | None) -> str:
    """Why a sheet with no header is ignored, unless it looks like an input."""
    lines = [cells for _, cells in sheet.preamble if not is_blank(cells)]
    if not lines:
        return "empty"
    if named is None or (named.name in _LEGENDS and not sheet.table):
        above_numbers = {
            plain(cell) for cells, below in pairwise(lines) if any(map(is_number, below)) for cell in cells
        }
        quantities = (
            (spec, column.name)
            for spec in catalog.values()
            for column in spec.columns
            if column.type == "DOUBLE" and column.is_required
        )
        named = next(
            (spec for spec, name in quantities if len(name) >= _TELLING_LENGTH and plain(name) in above_numbers), None
        )
    if named is None:
        return "no row names the columns of a table that evapdb uses"
    wanted = ", ".join(column.name for column in named.columns if column.is_required)
    raise EvapdbError(
        f"{sheet.origin} has no header row that evapdb knows. Put one first, with the columns of {named.name}: "
        f"{wanted}. Or leave the file out with --skip."
    )


def identify(sheet: Sheet, catalog: Catalog, has_county: bool) -> Match | str:
    """A sheet's table, by its name or else its columns; or why it is ignored."""
    named = catalog[sheet.table] if sheet.table else _named(sheet, catalog)
    if not sheet.header:
        return _without_header(sheet, catalog, named)
    if named is None and sheet.column(*_OF_RESULTS) is not None:
        return "it holds results, not inputs"
    match = match_columns(sheet, named, has_county) if named else None
    is_settled = sheet.table or sheet.named_exactly
    if match is None or (not is_settled and (match.lacking or match.spec.name in _LEGENDS)):
        other = _by_columns(sheet, catalog, has_county)
        if other and (match is None or match.lacking or len(other.columns) > len(match.columns)):
            match = other
    if match is None:
        return _near_miss(sheet, catalog, has_county)
    name = match.spec.name
    only_names = name == "roadType" or (name == "county" and not set(_COUNTY_FACTS) & set(match.columns))
    if (
        name in _LEGENDS
        and not sheet.table
        and (
            only_names
            or (match.lacking and not any(c.name in match.columns for c in match.spec.columns if c.type == "DOUBLE"))
        )
    ):
        return f"only a legend of IDs, without the values of {name}"
    if match.lacking:
        raise _lacks(sheet, match)
    refuse_repeated_columns(sheet, match.used)
    return match


def refuse_repeated_columns(sheet: Sheet, used: Iterable[int | None]) -> None:
    header = [plain(heading) for heading in sheet.header]
    if twice := [sheet.header[index] for index in used if index is not None and header.count(header[index]) > 1]:
        raise EvapdbError(f"{sheet.origin} has the column {twice[0]} twice. Delete or rename one.")


def second_tables(sheet: Sheet, match: Match, catalog: Catalog, has_county: bool) -> list[Match]:
    """The other tables whose quantities a sheet holds beside those of its own, such as VMT beside population."""
    if sheet.table or sheet.named_exactly:
        return []
    used, result = set(match.used), []
    others = (match_columns(sheet, spec, has_county) for spec in catalog.values())
    for other in sorted(others, key=lambda candidate: -len(candidate.columns)):
        places = {other.columns[name] for name in other.values}
        if not other.lacking and places and places.isdisjoint(used):
            refuse_repeated_columns(sheet, other.used)
            result.append(other)
            used |= places
    return result


def _lacks(sheet: Sheet, match: Match) -> EvapdbError:
    county = " Or give --county." if {"countyID", "zoneID"} & set(match.lacking) else ""
    return EvapdbError(
        f"{sheet.origin} is taken for {match.spec.name}, but lacks the column {', '.join(match.lacking)}. "
        f"Its header has {', '.join(filter(None, sheet.header))}. "
        f"Add or rename the column, or leave the file out with --skip.{county}"
    )


def _has_likeness(sheet: Sheet, match: Match, name: str) -> bool:
    """Whether some other column may be a quantity of this name, misspelt or lost to a failed formula."""
    others = [heading for index, heading in enumerate(sheet.header) if heading and index not in match.used]
    words = [plain(heading) for heading in others]
    is_alike = get_close_matches(plain(name), words, 1, 0.85) or any(plain(name) in word for word in words)
    is_quantity = (
        any(column.name == name and column.type == "DOUBLE" for column in match.spec.columns) and len(name) > 2
    )
    return is_quantity and bool(is_alike or any(re.fullmatch(SPREADSHEET_ERROR, heading) for heading in others))


def _near_miss(sheet: Sheet, catalog: Catalog, has_county: bool) -> str:
    """A sheet with a table's values and most of its other columns is that table with a fault."""
    if sheet.read_log.resembles:
        raise EvapdbError(f"{sheet.origin} looks like {sheet.read_log.resembles}. Add it, or give --skip.")
    matches = (match_columns(sheet, spec, has_county) for spec in catalog.values())
    for match in sorted(matches, key=lambda candidate: (len(candidate.lacking), -len(candidate.columns))):
        is_telling = any(len(name) >= _TELLING_LENGTH for name in match.values)
        if match.values and len(match.columns) >= 2 and 0 < len(match.lacking) <= (2 if is_telling else 1):
            raise _lacks(sheet, match)
        if len(match.lacking) == 1 and len(match.columns) >= 2 and _has_likeness(sheet, match, match.lacking[0]):
            raise _lacks(sheet, match)
    return "its name and columns match no table that evapdb uses"
