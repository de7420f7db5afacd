"""A run's request: one row of selection columns, whether it came from flags, a RunSpec or SQL."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from evapdb.errors import EvapdbError
from evapdb.model.selection import (
    BENZENE,
    GRAMS_PER,
    HOUR_IDS,
    HYDROCARBONS,
    MILES_PER,
    MTBE,
    PROCESSES,
    VEHICLE_COLUMNS,
    Selection,
)
from evapdb.sqltext import Connection, literal, names, scalar
from evapdb.storage.catalog import VMT_TABLES, Catalog
from evapdb.storage.layers import DEFAULT_METHOD, EXAMPLE, EXAMPLE_COUNTY, EXAMPLE_MONTH, IMPORTED, lineage

#: Values by column of ``runRequest``. A missing key is NULL, which takes the default.
Request = dict[str, Any]

STEPS = ("hour", "day", "week", "month", "year")
BREAKDOWNS = ("processID", *VEHICLE_COLUMNS, "roadTypeID")
RUNNING_EXHAUST = 1
#: A run keeps its intermediate tables, unless told, if it has at most this many county-months.
SMALL_RUN = 6

_LISTS: dict[str, tuple[str, Sequence[int]]] = {
    "monthIDs": ("month", range(1, 13)),
    "dayIDs": ("day type", (2, 5)),
    "hourIDs": ("hour", HOUR_IDS),
    "sourceTypeIDs": ("source type", (11, 21, 31, 32, 41, 42, 43, 51, 52, 53, 54, 61, 62)),
    "fuelTypeIDs": ("fuel type", (1, 2, 3, 5, 9)),
    "roadTypeIDs": ("road type", range(1, 6)),
}
_WORDS: dict[str, tuple[str, ...]] = {  # the first is the default
    "scale": ("inventory", "rates"),
    "domain": ("county", "national"),
    "timeStep": ("day", "hour", "week", "month", "year"),
    "geography": ("county", "state", "nation"),
    "massUnits": tuple(GRAMS_PER),
    "distanceUnits": tuple(MILES_PER),
}


def listing(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))


def read_row(con: Connection, table: str, where: str) -> Request | None:
    """One row, without its NULLs."""
    cursor = con.execute(f"SELECT * FROM {table} WHERE {where}")
    columns, row = [column[0] for column in cursor.description], cursor.fetchone()
    return None if row is None else {name: value for name, value in zip(columns, row, strict=True) if value is not None}


def write_row(con: Connection, table: str, row: Mapping[str, Any]) -> None:
    con.execute(f"INSERT INTO {table} ({names(row)}) VALUES ({listing('?' * len(row))})", list(row.values()))


def named_request(con: Connection, name: str) -> Request | None:
    return read_row(con, "runRequest", f"runName = {literal(name)}")


def override(request: Request, flags: Request) -> Request:
    """Lay flags over a RunSpec's or a stored request. A flag also lifts the limits that the request put on its kind."""
    lifted = {
        "fuelTypeIDs": "sourceFuelTypeIDs",
        "pollutantIDs": "polProcessIDs",
        "countyIDs": "stateIDs",
        "stateIDs": "countyIDs",
    }
    if RUNNING_EXHAUST in request.get("processIDs", ()):  # so that selecting fewer processes changes no row
        request = {"idling": True} | request
    dropped = {pairs for flag, pairs in lifted.items() if flag in flags}
    return {name: value for name, value in request.items() if name not in dropped} | flags


def _scenario_values(
    con: Connection, catalog: Catalog, layers: Sequence[str], value: str, *tiers: Sequence[str]
) -> list[int]:
    """The counties or years that some scenarios speak of, in the first tier of tables that names any."""
    for tier in tiers if layers else ():
        selects = (
            f"SELECT DISTINCT {catalog[name].place if value == 'place' else value} AS found FROM inputs.{name} "
            f"WHERE layer IN ({listing(map(literal, layers))})"
            for name in tier
        )
        if found := con.execute(f"FROM ({' UNION '.join(selects)}) WHERE found > 0 ORDER BY 1").fetchall():
            return [each for (each,) in found]
    return []


def _place_and_time(con: Connection, catalog: Catalog, row: Request, notes: list[str]) -> None:
    """Fill in the counties and years from the scenarios, or fall back on the example county."""

    def layers() -> list[str]:
        return [layer.name for layer in lineage(con, row["scenarios"], "scenario")]

    def counties() -> list[int]:
        return _scenario_values(
            con, catalog, layers(), "place", ("sourceTypeYear", *VMT_TABLES), ["zoneMonthHour"], list(catalog)
        )

    if "stateIDs" in row:
        known = counties() or [each for (each,) in con.execute("SELECT countyID FROM county").fetchall()]
        within = {county for county in known if {0, county // 1000} & set(row["stateIDs"])}
        if not within:
            raise EvapdbError(
                f"Neither the scenarios nor the defaults have a county in state {listing(row['stateIDs'])}."
            )
        row["countyIDs"] = sorted(within | set(row.get("countyIDs", ())))
    given = row.get("countyIDs") or counties()
    if not row.get("runSpecFileName") and EXAMPLE not in layers() and set(given) <= {EXAMPLE_COUNTY}:
        has_import = scalar(con, f"SELECT count(*) FROM layer WHERE layer = '{IMPORTED}'")
        own_fleet = _scenario_values(con, catalog, layers(), "yearID", ["sourceTypeYear"])
        if not given and (own_fleet or (has_import and (row["scenarios"] or "yearIDs" in row))):
            raise EvapdbError("No county is selected, and no scenario names one. Give --county FIPS.")
        if not given or not (has_import or own_fleet):
            row["scenarios"], given = [EXAMPLE, *row["scenarios"]], [EXAMPLE_COUNTY]
            notes.append("This is the example county: Maricopa, Arizona, in 2011.")
    if not given:
        raise EvapdbError("No county is selected, and no scenario names one. Give --county FIPS.")
    row["countyIDs"] = given
    if EXAMPLE in layers() and row.get("timeStep") != "year":
        row.setdefault("monthIDs", [EXAMPLE_MONTH])
    if "yearIDs" not in row:
        years = _scenario_values(
            con, catalog, layers(), "yearID", VMT_TABLES, ["sourceTypeYear"], ["sourceTypeAgeDistribution"]
        )
        if len(years) != 1:
            have = (
                f"the scenarios have {listing(years[:8])}{', ...' * (len(years) > 8)}"
                if years
                else "no scenario names one"
            )
            raise EvapdbError(f"No year is selected, and {have}. Give --year.")
        row["yearIDs"] = years


def _outputs(row: Request) -> list[tuple[int, int]]:
    """Each selected process with its pollutants."""
    pairs = {(pair % 100, pair // 100) for pair in row.get("polProcessIDs", ())}
    limited = {process for process, _ in pairs}
    every = product(row["processIDs"], row["pollutantIDs"])
    return [pair for pair in every if pair[0] not in limited or pair in pairs]


def _with_ratios(con: Connection, row: Request) -> set[int]:
    """The polProcessIDs that have a ratio to VOC in some layer of the run."""
    if set(row["pollutantIDs"]) <= {*HYDROCARBONS, BENZENE, MTBE}:
        return set()
    own = [*lineage(con, [row["method"]], "method"), *lineage(con, row["scenarios"], "scenario")]
    rows = f"WHERE atRatio IS NOT NULL AND layer IN ({listing(map(literal, [IMPORTED, *(each.name for each in own)]))})"
    selects = (f"SELECT polProcessID FROM inputs.{name} {rows}" for name in ("minorHAPRatio", "pahGasRatio"))
    return {each for (each,) in con.execute(" UNION ".join(selects)).fetchall()}


def _processes(con: Connection, row: Request, notes: list[str]) -> None:
    """Keep what evapdb computes, and name the rest."""
    asked = row.setdefault("processIDs", list(PROCESSES))
    row.setdefault("pollutantIDs", list(HYDROCARBONS))
    row.setdefault("idling", RUNNING_EXHAUST in asked)
    row["processIDs"] = [process for process in asked if process in PROCESSES]
    pairs = _outputs(row)
    computed, ratios = (*HYDROCARBONS, BENZENE, MTBE), _with_ratios(con, row)
    kept = [(process, each) for process, each in pairs if each in computed or each * 100 + process in ratios]
    if not kept:
        raise EvapdbError(
            f"There is nothing for evapdb to do: the selection has processes {listing(asked) or 'none'} and pollutants "
            f"{listing(row['pollutantIDs']) or 'none'}. evapdb computes processes {listing(PROCESSES)} for pollutants "
            f"{listing(computed)}, and those in minorHAPRatio and pahGasRatio. "
            f"Select some, for example with --process 11 --process 12 --process 13 --pollutant 87."
        )
    if skipped := [process for process in asked if process not in {each for each, _ in kept}]:
        named = (f"{_EXHAUST[each]} ({each})" if each in _EXHAUST else f"process {each}" for each in skipped)
        notes.append(f"Skipped, as outside evapdb: {listing(named)}.")
    if skipped := sorted({pollutant for _, pollutant in pairs} - {pollutant for _, pollutant in kept}):
        notes.append(f"Skipped, as evapdb has no factors for them: pollutants {listing(skipped)}.")
    if partly := [
        each * 100 + process for process, each in pairs if (process, each) not in kept and each not in skipped
    ]:
        notes.append(f"Skipped, as they have no ratio to VOC: polProcessID {listing(sorted(partly))}.")
    row["processIDs"], row["pollutantIDs"] = (sorted(set(column)) for column in zip(*kept, strict=True))
    row["polProcessIDs"] = sorted(pollutant * 100 + process for process, pollutant in kept)


_EXHAUST = {
    1: "running exhaust",
    2: "start exhaust",
    9: "brake wear",
    10: "tire wear",
    15: "crankcase running exhaust",
    16: "crankcase start exhaust",
    17: "crankcase extended idle exhaust",
    90: "extended idle exhaust",
    91: "auxiliary power exhaust",
}


def bare_name(name: str) -> str:
    """A result column's name without case, punctuation or its ID."""
    return re.sub(r"[^a-z]|id$", "", name.lower())


def column_spellings(columns: Iterable[str]) -> dict[str, str]:
    """These result columns by bare name, and by the short names of three."""
    return {bare_name(name): name for name in columns} | {
        "fuel": "fuelTypeID",
        "road": "roadTypeID",
        "class": "regClassID",
    }


def _breakdown(row: Request) -> list[str]:
    """The columns to keep apart, under MOVES's names, from any ordinary spelling of them."""
    known = column_spellings(BREAKDOWNS)
    always = {"pollutant", "year", "state", "county", "none", ""} | set(STEPS[STEPS.index(row["timeStep"]) :])
    always |= {"day"} if row["timeStep"] == "week" else set()
    default = ["processID", "sourceTypeID", *(["fuelTypeID"] if row["scale"] == "rates" else [])]
    chosen = {"processID", "roadTypeID"} if row["scale"] == "rates" else set()
    for name in row.get("breakdown", default):
        if bare_name(name) in STEPS and bare_name(name) not in always:
            raise EvapdbError(f"{name} follows from the time step. Give --step {bare_name(name)}.")
        if bare_name(name) == "scc":
            chosen |= {"processID", "sourceTypeID", "fuelTypeID", "roadTypeID"}
        elif bare_name(name) in known:
            chosen.add(known[bare_name(name)])
        elif bare_name(name) not in always:
            raise EvapdbError(
                f"Results cannot be broken down by {name!r}. Choose from {listing(BREAKDOWNS)}, SCC and none."
            )
    return [name for name in BREAKDOWNS if name in chosen]


def complete(con: Connection, catalog: Catalog, request: Request) -> tuple[Request, list[str]]:
    """Check a request and spell out its defaults. Returns the row for ``results.run``, and notes for the user."""
    row, notes = dict(request), list[str]()
    for name, values in request.items():
        if isinstance(values, list | tuple):
            if None in values or (not values and name.endswith("IDs")):
                if "runSpecFileName" in request:
                    raise EvapdbError(
                        f"{request['runSpecFileName']} selects no {name}. Select some there, or with a flag."
                    )
                raise EvapdbError(
                    f"{name} is empty or holds a NULL. List the values, or leave it NULL for the default."
                )
            row[name] = sorted(set(values)) if name.endswith(("IDs", "Temperatures")) else list(values)
    row = {"method": DEFAULT_METHOD, "scenarios": [], "changes": [], "repairs": []} | row
    for name, words in _WORDS.items():
        row[name] = row.get(name, words[0]).lower()
        if row[name] not in words:
            raise EvapdbError(f"{name} cannot be {row[name]!r}. Choose from {listing(words)}.")
    if wrong := [county for county in row.get("countyIDs", ()) if not 1000 < county < 100_000]:
        raise EvapdbError(
            f"{listing(wrong)} is not a county's FIPS code, which has 2 digits for the state and 3 for the county."
        )
    _processes(con, row, notes)
    _place_and_time(con, catalog, row, notes)
    for name, (noun, known) in _LISTS.items():
        if unknown := set(row.setdefault(name, list(known))) - set(known):
            raise EvapdbError(f"There is no {noun} {listing(sorted(unknown))}. Choose from {listing(known)}.")
    ages = {year - model_year for year in row["yearIDs"] for model_year in row.get("modelYearIDs", [year])}
    if not ages & set(range(41)):
        raise EvapdbError("No selected model year is on the road: vehicles are 0 to 40 years old. Change --model-year.")
    if "lookupTemperatures" in row:
        row["scale"] = "rates"
    if row["scale"] == "rates":
        if request.get("timeStep", "hour").lower() != "hour" or row["geography"] != "county":
            notes.append("Rates are always by county and hour, whatever time step and geography were asked for.")
        row |= {"timeStep": "hour", "geography": "county"}
    row["breakdown"] = _breakdown(row)
    units = len(row["countyIDs"]) * len(row["yearIDs"]) * len(row["monthIDs"])
    if "keepSteps" not in row:
        row["keepSteps"] = units <= SMALL_RUN and "lookupTemperatures" not in row
        if units > SMALL_RUN:
            notes.append(
                f"A run of more than {SMALL_RUN} county-months stores no intermediate tables, unless given --steps."
            )
    partial = [
        noun
        for noun, name, steps in (
            ("hours", "hourIDs", STEPS[1:]),
            ("day types", "dayIDs", STEPS[3:]),
            ("months", "monthIDs", STEPS[4:]),
        )
        if row["timeStep"] in steps and len(row[name]) < len(_LISTS[name][1])
    ]
    if partial:
        notes.append(f"Each {row['timeStep']} total covers only the selected {' and '.join(partial)}.")
    return row, notes


def selection_of(row: Request) -> Selection:
    """A completed row, as the model reads it."""
    pairs = {divmod(pair, 100) for pair in row.get("sourceFuelTypeIDs", ())}
    limited = {source_type for source_type, _ in pairs}
    vehicles = [
        pair for pair in product(row["sourceTypeIDs"], row["fuelTypeIDs"]) if pair[0] not in limited or pair in pairs
    ]
    if not vehicles:
        raise EvapdbError("No vehicle is selected: sourceFuelTypeIDs leaves none of the source types and fuel types.")
    return Selection(
        months=tuple(row["monthIDs"]),
        days=tuple(row["dayIDs"]),
        hours=tuple(row["hourIDs"]),
        vehicles=tuple(vehicles),
        model_years=tuple(row["modelYearIDs"]) if "modelYearIDs" in row else None,
        roads=tuple(row["roadTypeIDs"]),
        outputs=tuple(_outputs(row)),
        rates=row["scale"] == "rates",
        idling=row["idling"],
        step=row["timeStep"],
        breakdown=tuple(row["breakdown"]),
        mass_units=row["massUnits"],
        distance_units=row["distanceUnits"],
        label=row.get("MOVESScenarioID", ""),
        lookup_temperatures=tuple(row["lookupTemperatures"]) if "lookupTemperatures" in row else None,
        keep_steps=row["keepSteps"],
    )
