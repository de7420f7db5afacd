"""A request for a run. Each option is declared here, once.

The columns of ``runRequest``, the flags of the commands and the reading of the API's keywords all follow from these
declarations. This module imports nothing heavy, because ``evapdb --help`` reads it.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from os import PathLike
from typing import Any, Literal, Self, TypedDict

from evapdb.dates import parse_dates
from evapdb.errors import EvapdbError
from evapdb.ids import DAY_TYPES, FUEL_TYPES, HOUR_IDS, MONTHS, ROAD_TYPES, SOURCE_TYPES
from evapdb.units import GRAMS_PER, MILES_PER

StrPath = str | PathLike[str]
Ids = int | str | Iterable[int | str]
Words = str | Iterable[str]
#: Such as ``"2020-07-14:2020-07-20"`` or ``"2020-07"``, or dates, or a list of those.
Dates = str | date | Iterable[str | date]
#: Such as ``"rvp-=1"``, or ``{"rvp-=": 1, "im": "off", "where": {"month": "6-8"}}``, or a list of those.
Changes = str | Mapping[str, object] | Iterable[str | Mapping[str, object]]

DEFAULT_FILE = "evap.duckdb"
TIME_STEPS = ("hour", "day", "week", "month", "year")


@dataclass(frozen=True)
class Flag:
    """An option as the command line and the API offer it."""

    keyword: str
    help: str
    metavar: str | None = None
    opposite: str | None = None  #: the flag that turns a switch off
    splits_at_commas: bool = False

    @property
    def spelling(self) -> str:
        return "--" + self.keyword.replace("_", "-")


@dataclass(frozen=True)
class Option:
    column: str
    kind: Literal["ids", "numbers", "words", "word", "switch"]
    meaning: str
    flag: Flag | None = None
    allowed: tuple[int, ...] | tuple[str, ...] = ()  #: IDs, all of which are the default; or words
    default: str = ""  #: of a word
    noun: str = ""  #: for one of the allowed IDs


def _declare(unset: object, option: Option) -> Any:
    return field(default=unset, metadata={"option": option})


def _ids(column: str, meaning: str, flag: Flag | None = None, *, noun: str = "", allowed: Iterable[int] = ()) -> Any:
    return _declare((), Option(column, "ids", meaning, flag, tuple(map(int, allowed)), noun=noun))


def _words(column: str, meaning: str, flag: Flag, *, unset: tuple[()] | None = ()) -> Any:
    return _declare(unset, Option(column, "words", meaning, flag))


def _word(
    column: str, meaning: str, flag: Flag | None = None, *, allowed: Iterable[str] = (), default: str = ""
) -> Any:
    return _declare("", Option(column, "word", meaning, flag, tuple(allowed), default))


def _switch(column: str, meaning: str, flag: Flag) -> Any:
    return _declare(None, Option(column, "switch", meaning, flag))


@dataclass(frozen=True)
class Request:
    """What a run is asked to do, whether by flags, a RunSpec or a row. An option left empty takes its default."""

    name: str = _word(
        "runName", "Name", Flag("name", "A request in the table runRequest; a new name stores this one.", "NAME")
    )
    description: str = _word("description", "Free text")
    runspec_file: str = _word("runSpecFileName", "The RunSpec that this came from")
    method: str = _word(
        "method",
        "The method; moves5 by default",
        Flag("method", "moves5 (the default), moves2014, moves2010, or one of your own.", "NAME"),
        default="moves5",
    )
    scenarios: tuple[str, ...] = _words(
        "scenarios", "Scenarios, later ones winning", Flag("scenario", "A scenario; later ones win.", "NAME")
    )
    changes: tuple[str, ...] = _words(
        "changes",
        "Changes laid over the scenarios, such as 'rvp-=1' or 'D2=report'",
        Flag("set", """Change an input, such as rvp-=1, im=off or "leaks*=2 where month=6-8".""", "CHANGE"),
    )
    repairs: tuple[str, ...] = _words(
        "repairs",
        "Named repairs to faulty inputs",
        Flag(
            "repair",
            "use-defaults, normalize-shares, national-population or fill-weather.",
            "NAME",
            splits_at_commas=True,
        ),
    )
    counties: tuple[int, ...] = _ids(
        "countyIDs",
        "Counties; by default those of the scenarios, or the example county",
        Flag("county", """Counties, such as 48201 or "Harris, TX"; by default the scenarios'.""", "NAME|FIPS"),
    )
    states: tuple[int, ...] = _ids(
        "stateIDs",
        "States whose counties are all added; 0 is every state",
        Flag("state", "Every county of these states, such as TX or 48, or 'all'.", "NAME|FIPS"),
    )
    area: str = _word(
        "areaName",
        "An area of the table areaCounty, whose counties are added. Summaries are then of that area",
        Flag("area", "The counties of an area made with `evapdb area set`.", "NAME"),
    )
    years: tuple[int, ...] = _ids(
        "yearIDs",
        "Years; by default the one year of the scenarios",
        Flag("year", "Years; by default the scenarios'.", "Y"),
    )
    months: tuple[int, ...] = _ids(
        "monthIDs",
        "Months; by default all, or July in the example",
        Flag("month", "Months, such as 7 or 6-8.", "M"),
        noun="month",
        allowed=MONTHS,
    )
    dates: tuple[str, ...] = _words(
        "dates",
        "Real dates, such as '2020-07-14:2020-07-20', each run on its own hourlyWeather; by default mean days are run",
        Flag("dates", "Real dates, such as 2020-07-14:2020-07-20 or 2020-07, on loaded weather.", "FIRST:LAST"),
    )
    season: tuple[int, ...] = _ids(
        "seasonMonthIDs",
        "The months whose average day the summaries give; June to August by default",
        Flag("season", "Also give the average day of these months, such as 5-9.", "M"),
    )
    days: tuple[int, ...] = _ids(
        "dayIDs",
        "Day types; by default both",
        Flag("day", "Day types.", "weekday|weekend"),
        noun="day type",
        allowed=DAY_TYPES,
    )
    hours: tuple[int, ...] = _ids(
        "hourIDs",
        "Hours; by default all",
        Flag("hour", "Hours; 1 begins at midnight.", "H"),
        noun="hour",
        allowed=HOUR_IDS,
    )
    source_types: tuple[int, ...] = _ids(
        "sourceTypeIDs",
        "Source types; by default all",
        Flag("source_type", "Source types, such as 21.", "ID"),
        noun="source type",
        allowed=SOURCE_TYPES,
    )
    fuel_types: tuple[int, ...] = _ids(
        "fuelTypeIDs",
        "Fuel types; by default all",
        Flag("fuel_type", "Fuel types, such as 1.", "ID"),
        noun="fuel type",
        allowed=FUEL_TYPES,
    )
    source_fuel_types: tuple[int, ...] = _ids(
        "sourceFuelTypeIDs", "sourceTypeID × 100 + fuelTypeID: limits the fuels of the source types it names"
    )
    model_years: tuple[int, ...] = _ids(
        "modelYearIDs", "Model years; by default all", Flag("model_year", "Model years, such as 1996-2003.", "Y")
    )
    roads: tuple[int, ...] = _ids(
        "roadTypeIDs",
        "Road types; by default all",
        Flag("road_type", "Road types; 1 is parked.", "ID"),
        noun="road type",
        allowed=ROAD_TYPES,
    )
    processes: tuple[int, ...] = _ids(
        "processIDs",
        "Processes; by default all five",
        Flag("process", "11 permeation, 12 venting, 13 leaks, 18 refueling vapor, 19 spillage.", "ID"),
    )
    pollutants: tuple[int, ...] = _ids(
        "pollutantIDs",
        "Pollutants; by default the five hydrocarbons",
        Flag("pollutant", "Such as voc, benzene or 45; or toxics, or all. [default: the five hydrocarbons]", "NAME|ID"),
    )
    pol_processes: tuple[int, ...] = _ids(
        "polProcessIDs", "pollutantID × 100 + processID: limits the pollutants of the processes it names"
    )
    scale: str = _word(
        "scale",
        "inventory (the default) or rates",
        Flag("rates", "Fill the rate tables, or movesOutput.", opposite="--inventory"),
        allowed=("inventory", "rates"),
        default="inventory",
    )
    domain: str = _word(
        "domain",
        "county (the default), or national if the scenarios' population and VMT are the nation's",
        Flag("domain", "Whose the scenarios' population and VMT are."),
        allowed=("county", "national"),
        default="county",
    )
    idling: bool | None = _switch(
        "idling",
        "Some vehicles off the network idle; false by default",
        Flag("idling", "Vehicles idle off the network, as when MOVES also runs exhaust.", opposite="--no-idling"),
    )
    time_step: str = _word(
        "timeStep",
        "hour, day, week (all days of a type in a week), month or year; by default day, or hour with dates",
        Flag("step", "Time step. [default: day; with --dates, hour]"),
        allowed=TIME_STEPS,
        default="day",
    )
    geography: str = _word(
        "geography",
        "county (the default), state or nation",
        Flag("geography", "Sum counties to this."),
        allowed=("county", "state", "nation"),
        default="county",
    )
    breakdown: tuple[str, ...] | None = _words(
        "breakdown",
        "Columns to keep apart; by default processID and sourceTypeID",
        Flag("by", "Columns to keep apart. [default: processID,sourceTypeID]", "COLUMN,...", splits_at_commas=True),
        unset=None,
    )
    mass_units: str = _word(
        "massUnits",
        "g (the default), kg, lb or ton",
        Flag("units", "Mass units of the results. [default: g]"),
        allowed=GRAMS_PER,
        default="g",
    )
    distance_units: str = _word("distanceUnits", "mi (the default) or km", allowed=MILES_PER, default="mi")
    label: str = _word("MOVESScenarioID", "Label for rate tables")
    lookup_temperatures: tuple[float, ...] | None = _declare(
        None,
        Option(
            "lookupTemperatures", "numbers", "Makes a rates run a lookup: these temperatures [°F], and the profiles"
        ),
    )
    keep_steps: bool | None = _switch(
        "keepSteps",
        "Store the intermediate tables; by default only in a small run",
        Flag("steps", "Store the intermediate tables. [default: in small runs]", opposite="--no-steps"),
    )
    strict: bool | None = _switch(
        "isStrict",
        "Refuse to estimate population, VMT, weather or fuel; false by default",
        Flag("strict", "Refuse to estimate population, VMT, weather or fuel.", opposite="--no-strict"),
    )

    @classmethod
    def from_columns(cls, row: Mapping[str, Any], **more: Any) -> Self:
        """From values by column of ``runRequest``. A column that is missing or None is left empty."""
        values = {
            name: _read(option, row[option.column], row.get("runSpecFileName"))
            for name, option in OPTIONS.items()
            if row.get(option.column) is not None
        }
        return cls(**values, **more)

    def columns(self) -> dict[str, Any]:
        """The options that are not empty, by column of ``runRequest``."""
        values = {declaration.name: getattr(self, declaration.name) for declaration in fields(Request)}
        return {
            OPTIONS[name].column: list(value) if isinstance(value, tuple) else value
            for name, value in values.items()
            if value != getattr(Request, name)
        }

    @property
    def county_months(self) -> int:
        return len(self.counties) * len(self.years) * len(self.months)

    @property
    def real_dates(self) -> list[date]:
        return parse_dates(self.dates)

    @property
    def days_computed(self) -> int:
        """The days of weather that a completed request goes through, in all its counties and years."""
        return len(self.counties) * len(self.dates_by_year) if self.dates else self.county_months

    @property
    def dates_by_year(self) -> list[tuple[int, date]]:
        """Each date, with the year whose vehicles and fuels it has: its own, unless other years are selected."""
        dates = self.real_dates
        if {day.year for day in dates} == set(self.years):
            return [(day.year, day) for day in dates]
        return [(year, day) for year in self.years for day in dates]

    @property
    def splits_dates(self) -> bool:
        """Each of its years has only some of its dates."""
        return len(self.years) > 1 and len(self.dates_by_year) == len(self.real_dates) > 0

    @property
    def summed_over(self) -> list[str]:
        """The columns that are summed away once all the county-months are done."""
        places = {"state": ["countyID"], "nation": ["countyID", "stateID"]}.get(self.geography, [])
        return ["monthID", *places] if self.time_step == "year" else places


#: By field of ``Request``.
OPTIONS: dict[str, Option] = {declaration.name: declaration.metadata["option"] for declaration in fields(Request)}


def _read(option: Option, value: Any, runspec_file: str | None) -> Any:
    if option.kind in ("word", "switch"):
        return value
    if None in value or (option.kind == "ids" and not value):
        if runspec_file:
            raise EvapdbError(f"{runspec_file} selects no {option.column}. Select some there, or with a flag.")
        raise EvapdbError(
            f"{option.column} is empty or holds a NULL. List the values, or leave it NULL for the default."
        )
    return tuple(value) if option.kind == "words" else tuple(sorted(set(value)))


class Options(TypedDict, total=False):
    """The types of the API's keywords, for editors and type checkers. IDs may be text, such as ``"6-8,12"``."""

    name: str
    method: str
    scenario: Words
    set: Changes
    repair: Words
    county: Ids
    state: Ids
    area: str
    year: Ids
    month: Ids
    dates: Dates
    season: Ids
    day: Ids
    hour: Ids
    source_type: Ids
    fuel_type: Ids
    model_year: Ids
    road_type: Ids
    process: Ids
    pollutant: Ids
    rates: bool
    domain: str
    idling: bool
    step: str
    geography: str
    by: Words
    units: str
    steps: bool
    strict: bool


#: The columns that an SCC is made of.
SCC_COLUMNS = ("fuelTypeID", "sourceTypeID", "roadTypeID", "processID")
_SHORT_NAMES = {"fuel": "fuelTypeID", "road": "roadTypeID", "class": "regClassID"}


def bare_name(name: str) -> str:
    """A result column's name without case, punctuation or its ID."""
    return re.sub(r"[^a-z]|id$", "", name.lower())


def parse_breakdown(words: Iterable[str], columns: Sequence[str], implied: Collection[str] = ()) -> list[str]:
    """Return those of the ``columns`` that the words of ``by`` name, in any ordinary spelling.

    ``implied`` has the bare names of further columns that may be named, but are kept apart in any case.
    """
    known, chosen = {bare_name(name): name for name in columns} | _SHORT_NAMES, set[str]()
    for word in words:
        name = bare_name(word)
        if name == "scc":
            chosen.update(SCC_COLUMNS)
        elif name in known:
            chosen.add(known[name])
        elif name not in (*implied, "none", ""):
            raise EvapdbError(
                f"Results cannot be broken down by {word!r}. Choose from {', '.join(columns)}, SCC and none."
            )
    return [name for name in columns if name in chosen]
