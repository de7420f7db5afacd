"""Which table a sheet is, and which of its columns are which."""

from dataclasses import dataclass

from evapdb.errors import EvapdbError
from evapdb.reading.sheets import Sheet, plain
from evapdb.storage.catalog import Catalog, TableSpec

COUNTY_COLUMNS = ("FIPS", "FIP", "countyID", "countyFIPS", "forCountyID")
YEAR_RANGE = ("beginModelYearID", "endModelYearID")
_TABLE_ALIASES = {
    "sourcetypepopulation": "sourceTypeYear",
    "agedistribution": "sourceTypeAgeDistribution",
    "fuelengfraction": "avft",
    "meteorology": "zoneMonthHour",
}
_COLUMN_ALIASES = {
    "begModelYearID": ("beginModelYearID",),
    "monthGroupID": ("monthID",),
    "fuelYearID": ("yearID",),
    "sourceTypePopulation": ("population",),
    "relHumidity": ("relativeHumidity",),
}
#: MOVES's exported workbooks carry these as extra sheets, with a few columns, to explain IDs.
_LEGENDS = {"ageCategory", "avgSpeedBin", "county", "dayOfAnyWeek", "fuelSubtype", "fuelType", "modelYearGroup"}
_LEGENDS |= {"monthOfAnyYear", "roadType", "sourceUseType", "state", "year", "zone"}
_COUNTY_FACTS = ("barometricPressure", "altitude", "GPAFract", "countyTypeID")


@dataclass(frozen=True)
class Match:
    spec: TableSpec
    columns: dict[str, int]  #: position in the sheet of each of the table's columns that it has
    county: int | None  #: position of the column that makes the table per-county
    years: tuple[int, int] | None  #: positions of a range that stands for modelYearID
    lacking: list[str]


def _spellings(name: str) -> tuple[str, ...]:
    return (name, *_COLUMN_ALIASES.get(name, ()), *([name[:-2]] if name.endswith("ID") else []))


def known_columns(catalog: Catalog) -> set[str]:
    names = {name for spec in catalog.values() for column in spec.names for name in _spellings(column)}
    return {plain(name) for name in (*names, *COUNTY_COLUMNS)}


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
    exact = {name: at for name in spec.names if (at := sheet.column(name)) is not None}
    loose = {
        name: at
        for name in spec.names
        if (at := sheet.column(*_spellings(name))) is not None and at not in exact.values()
    }
    columns = loose | exact
    county = sheet.column(*(name for name in COUNTY_COLUMNS if name not in spec.names))
    if spec.name == "fuelSupply" and "fuelRegionID" not in columns and county is not None:
        columns["fuelRegionID"] = county  # MOVES2010b gives fuels by county
    first, last = sheet.column(YEAR_RANGE[0], "begModelYearID"), sheet.column(YEAR_RANGE[1])
    years = (
        (first, last)
        if "modelYearID" in spec.names and "modelYearID" not in columns and first is not None and last is not None
        else None
    )
    implied = {"modelYearID"} if years else set()
    if county is not None or has_county:
        implied |= {"countyID", "zoneID"}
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
        each
        for each in spellings
        for name in sheet.names
        if each in plain(name) and spellings[each].name not in _LEGENDS
    ]
    return spellings[max(inside, key=len)] if inside and not sheet.named_exactly else None


def _by_columns(sheet: Sheet, catalog: Catalog, has_county: bool) -> Match | None:
    matches = [match_columns(sheet, spec, has_county) for spec in catalog.values()]

    def telling(match: Match) -> bool:
        facts = (
            _COUNTY_FACTS
            if match.spec.name == "county"
            else [c.name for c in match.spec.columns if c.is_required and not c.is_key]
        )
        return not match.lacking and (
            any(sheet.column(name) is not None for name in facts)
            or len(match.spec.keys) > 2 >= len(sheet.header) - len(match.columns) + 2
        )

    fits = sorted(filter(telling, matches), key=lambda match: -len(match.columns))
    if len(fits) > 1 and len(fits[0].columns) == len(fits[1].columns):
        raise EvapdbError(
            f"{sheet.origin} could be {fits[0].spec.name} or {fits[1].spec.name}. Say which with --table."
        )
    return fits[0] if fits else None


def identify(sheet: Sheet, catalog: Catalog, has_county: bool) -> Match | str:
    """A sheet's table, by its name or else its columns; or why it is ignored."""
    named = catalog[sheet.table] if sheet.table else _named(sheet, catalog)
    if not sheet.header:
        if not any("".join(cells).strip() for _, cells in sheet.preamble):
            return "empty"
        if named is None or (named.name in _LEGENDS and not sheet.table):
            return "no row names the columns of a table that evapdb uses"
        wanted = ", ".join(column.name for column in named.columns if column.is_required)
        raise EvapdbError(
            f"{sheet.origin} has no header row. Put one first, with the columns of {named.name}: {wanted}."
        )
    match = match_columns(sheet, named, has_county) if named else None
    if match is None or (match.lacking and not sheet.table and not sheet.named_exactly):
        match = _by_columns(sheet, catalog, has_county) or match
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
    header = [plain(each) for each in sheet.header]
    if twice := [sheet.header[at] for at in match.columns.values() if header.count(header[at]) > 1]:
        raise EvapdbError(f"{sheet.origin} has the column {twice[0]} twice. Delete or rename one.")
    return match


def _lacks(sheet: Sheet, match: Match) -> EvapdbError:
    county = " Or give --county." * bool({"countyID", "zoneID"} & set(match.lacking))
    return EvapdbError(
        f"{sheet.origin} is taken for {match.spec.name}, but lacks the column {', '.join(match.lacking)}. "
        f"Its header has {', '.join(filter(None, sheet.header))}. "
        f"Add or rename the column, or leave the file out with --skip.{county}"
    )


def _near_miss(sheet: Sheet, catalog: Catalog, has_county: bool) -> str:
    """A sheet with all but one of a table's columns is that table with a fault, not something to pass over."""
    for spec in catalog.values():
        match = match_columns(sheet, spec, has_county)
        values = [column.name for column in spec.columns if column.type == "DOUBLE" and column.is_required]
        if len(match.lacking) == 1 and len(match.columns) >= 3 and any(name in match.columns for name in values):
            raise _lacks(sheet, match)
    return "its name and columns match no table that evapdb uses"
