"""Turn a RunSpec, from MOVES2010 to MOVES6, into a request."""

import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

import click

from evapdb.errors import EvapdbError
from evapdb.ids import EVAP_PROCESSES, FUEL_TYPES, FUELS_OF, REFUELING_PROCESSES, ROAD_TYPES, RUNNING_EXHAUST
from evapdb.readers.xml import read_xml
from evapdb.text import listing

_SCALES = {
    "inv": "inventory",
    "inventory": "inventory",
    "macroscale": "inventory",
    "rates": "rates",
    "mesoscalelookup": "rates",
}
_DOMAINS = {"default": "national", "national": "national", "single": "county"}
_STEPS = {"hour": "hour", "24hourday": "day", "day": "day", "portionofweek": "week", "month": "month", "year": "year"}
_MASSES = {"grams": "g", "kilograms": "kg", "pounds": "lb", "uston": "ton", "ustons": "ton"}
_DISTANCES = {"miles": "mi", "kilometers": "km"}
_GEOGRAPHIES = {"nation": "nation", "state": "state", "county": "county", "zone": "county", "link": "county"}
#: By element of ``outputemissionsbreakdownselection``: what it keeps apart.
BREAKDOWN_TAGS = {
    "modelyear": "modelYearID",
    "fueltype": "fuelTypeID",
    "emissionprocess": "processID",
    "roadtype": "roadTypeID",
    "sourceusetype": "sourceTypeID",
    "regclassid": "regClassID",
    "onroadscc": "SCC",
}
#: What the zero-based ``key`` of old files counts through.
_POSITIONS = {"month": range(1, 13), "day": (2, 5), "beginhour": range(1, 25), "endhour": range(1, 25)}
#: By class: what a control strategy does to evaporation, if anything, and what to do instead.
_STRATEGIES = {
    "rateofprogressstrategy": ("holds rates and fuels at 1993", "Set useParameters to No"),
    "avftcontrolstrategy": ("changes the fuel mix", "Take it out, and load the mix as the table avft"),
    "nonroadretrofitstrategy": ("", ""),
}


class _RunSpec:
    def __init__(self, path: Path) -> None:
        self.name, self.root = str(path), read_xml(path, str(path))
        if self.root.tag != "runspec":
            hint = " Importer XML goes to `evapdb load`." if self.root.tag == "moves" else ""
            raise EvapdbError(f"{path} is not a RunSpec: its root element is <{self.root.tag}>.{hint}")

    def whole(self, tag: str, attribute: str, text: str | None) -> int:
        if text is None or not re.fullmatch(r"[0-9]{1,9}", text):
            raise EvapdbError(f"{self.name}: <{tag}> has {attribute}={text!r}. It must be a whole number.")
        return int(text)

    def numbers(self, tag: str, attribute: str) -> list[int]:
        return [self.whole(tag, attribute, element.get(attribute)) for element in self.root.iterfind(f".//{tag}")]

    def times(self, tag: str) -> list[int]:
        """Months, days or hours, by ID or by position."""
        result, known = [], _POSITIONS[tag]
        for element in self.root.iter(tag):
            attribute = "id" if "id" in element.attrib else "key"
            value, allowed = (
                self.whole(tag, attribute, element.get(attribute)),
                known if attribute == "id" else range(len(known)),
            )
            if value not in allowed:
                hint = (
                    f' A key is a position, from 0. Was id="{value}" meant?'
                    if attribute == "key" and value in known
                    else ""
                )
                raise EvapdbError(
                    f"{self.name}: <{tag}> has {attribute}={value}. "
                    f"It must be one of {', '.join(map(str, allowed))}.{hint}"
                )
            result.append(value if attribute == "id" else known[value])
        return result

    def attribute(self, tag: str, attribute: str) -> str:
        return next((element.get(attribute, "") for element in self.root.iter(tag)), "")

    def choice(self, tag: str, attribute: str, known: Mapping[str, str], default: str) -> str:
        text = self.attribute(tag, attribute)
        word = re.sub(r"[^a-z0-9]", "", text.lower())
        if word and word not in known:
            raise EvapdbError(
                f"{self.name}: <{tag}> has {attribute}={text!r}, which evapdb cannot run. It knows {', '.join(known)}."
            )
        return known.get(word, default)


def _places(spec: _RunSpec, notes: list[str]) -> dict[str, list[int]]:
    places: dict[str, list[int]] = {"countyIDs": [], "stateIDs": []}
    for element in spec.root.iter("geographicselection"):
        kind = element.get("type", "").upper()
        if kind == "NATION":
            places["stateIDs"].append(0)
        elif kind in ("COUNTY", "STATE", "ZONE"):
            key = spec.whole("geographicselection", "key", element.get("key"))
            places["stateIDs" if kind == "STATE" else "countyIDs"].append(key // 10 if kind == "ZONE" else key)
        else:
            raise EvapdbError(f"{spec.name}: <geographicselection> has type={kind!r}. Select counties or states.")
    if places["stateIDs"]:
        notes.append("States are computed county by county; MOVES would first average their inputs.")
    return places


def _refuse_strategies(spec: _RunSpec) -> None:
    """What would change MOVES's evaporative results in ways that evapdb does not follow."""
    for element in spec.root.iter("internalcontrolstrategy"):
        name, text = element.get("classname", "").rpartition(".")[2], (element.text or "").strip()
        if re.search(r"useParameters\s+(No|false)", text, re.I) or not text:
            continue
        does, remedy = _STRATEGIES.get(name.lower(), ("changes MOVES's inputs", "Take it out"))
        if does:
            raise EvapdbError(
                f"{spec.name}: <internalcontrolstrategy> turns on {name}, which {does}. "
                f"evapdb does not apply it. {remedy}."
            )
    if skipped := [element.get("name", element.tag) for element in spec.root.iterfind(".//donotexecute/*")]:
        raise EvapdbError(
            f"{spec.name}: <donotexecute> skips {skipped[0].rpartition('.')[2]}, and evapdb always runs every step. "
            "Take it out, and load any table that was to stand in for the step's."
        )
    if spec.attribute("uncertaintyparameters", "uncertaintymodeenabled").lower() == "true":
        raise EvapdbError(f"{spec.name}: <uncertaintyparameters> asks for MOVES's random draws. Set it to false.")


def _custom_domain(spec: _RunSpec, has_scenario: bool) -> list[str]:
    """The county of a custom domain is described in the RunSpec itself, and in evapdb by tables."""
    if next(spec.root.iter("genericcounty"), None) is None:
        return []
    message = f"{spec.name}: <genericcounty> gives an altitude, a pressure and Stage II, which are not read from it."
    if not has_scenario:
        raise EvapdbError(f"{message} Load them as the tables county and countyYear, and give --scenario.")
    return [f"{message} The tables county and countyYear are used."]


def _hours(spec: _RunSpec) -> list[int]:
    first, last = (spec.times("beginhour") or [1])[0], (spec.times("endhour") or [24])[0]
    if first > last:
        raise EvapdbError(
            f"{spec.name}: <beginhour> is {first} and <endhour> is {last}. The first must not be the later."
        )
    return list(range(first, last + 1))


def _domain(spec: _RunSpec) -> str:
    if spec.attribute("modeldomain", "value").strip().lower() == "project":
        raise EvapdbError(
            f"{spec.name} is at project scale: <modeldomain> has value='PROJECT'. evapdb models whole counties, "
            "and not links with their own drive cycles. Set it to SINGLE or DEFAULT."
        )
    return spec.choice("modeldomain", "value", _DOMAINS, "national")


def _implied(
    spec: _RunSpec, processes: Collection[int], overridden: Collection[str], notes: list[str], *, can_idle: bool
) -> dict[str, Any]:
    """The vehicles, roads and idling that MOVES takes a RunSpec to mean, which can be more than it says."""
    types, fuels = (spec.numbers("onroadvehicleselection", name) for name in ("sourcetypeid", "fueltypeid"))
    listed, roads = set(zip(types, fuels, strict=True)), spec.numbers("roadtypes/roadtype", "roadtypeid")
    implied: dict[str, Any] = {"sourceTypeIDs": types, "fuelTypeIDs": list(FUEL_TYPES), "roadTypeIDs": roads}

    added = {fuel for kind in types for fuel in FUELS_OF.get(kind, ()) if (kind, fuel) not in listed}
    if added and "fuelTypeIDs" not in overridden:
        notes.append(
            f"As in MOVES, a source type brings all its fuels, so fuel type {listing(sorted(added))} is added. "
            "--fuel-type selects exactly."
        )
    has_exhaust = RUNNING_EXHAUST in processes
    if not has_exhaust and set(processes).isdisjoint(REFUELING_PROCESSES):
        return implied

    cause = "running exhaust" if has_exhaust else "refueling adds running exhaust, which"
    implied |= {"idling": can_idle, "roadTypeIDs": sorted({*roads, *map(int, ROAD_TYPES)})}
    if "idling" not in overridden and can_idle:
        notes.append(f"As in MOVES, {cause} turns on idling off the network. --no-idling leaves it off.")
    if (others := sorted(set(ROAD_TYPES) - set(roads))) and "roadTypeIDs" not in overridden:
        notes.append(
            f"As in MOVES, {cause} brings all road types, so road type {listing(others)} is added. "
            "--road-type selects exactly."
        )
    return implied


def _input_databases(spec: _RunSpec, domain: str | None) -> list[str]:
    """In the order in which MOVES lays them over its defaults. At default scale, it reads no county database."""
    tags = ["inputdatabase", "scaleinputdatabase", "databaseselection"]
    if domain == "national":
        tags.remove("scaleinputdatabase")
    names = (element.get("databasename") for tag in tags for element in spec.root.iter(tag))
    return [name for name in names if name and not re.fullmatch(r"movesdb\d{8}", name, re.I)]  # EPA's own defaults


def read_runspec(
    path: Path, overridden: Collection[str] = (), *, can_idle: bool = True
) -> tuple[dict[str, Any], list[str], list[str]]:
    """The request, notes on what is done differently, and warnings. What flags have ``overridden`` is not read.

    The request's scenarios are the RunSpec's input databases. ``can_idle`` says that there are tables for idling.
    """
    spec, notes = _RunSpec(path), list[str]()
    models = {element.get("value", "").upper() for element in spec.root.iter("model")}
    if models and "ONROAD" not in models:
        raise EvapdbError(f"{path} is a nonroad RunSpec. evapdb models road vehicles only.")
    pollutants, processes = (
        spec.numbers("pollutantprocessassociation", name) for name in ("pollutantkey", "processkey")
    )
    _refuse_strategies(spec)
    warnings = _custom_domain(spec, "scenarios" in overridden or bool(_input_databases(spec, None)))
    selected = {
        element.tag
        for element in spec.root.iterfind(".//outputemissionsbreakdownselection/*")
        if element.get("selected", "").lower() == "true"
    }
    request: dict[str, Any] = {
        "runSpecFileName": click.format_filename(path),
        "description": (spec.root.findtext("description") or "").strip(),
        **_implied(spec, processes, overridden, notes, can_idle=can_idle),
        "processIDs": processes,
        "pollutantIDs": pollutants,
        "polProcessIDs": [pollutant * 100 + process for pollutant, process in zip(pollutants, processes, strict=True)],
        "breakdown": [BREAKDOWN_TAGS[tag] for tag in sorted(selected) if tag in BREAKDOWN_TAGS] or ["none"],
        "distanceUnits": spec.choice("distancefactors", "units", _DISTANCES, "mi"),
        "MOVESScenarioID": spec.attribute("lookuptableflags", "scenarioid"),
    }
    # These may be faulty, so they are read only if no flag stands in for them.
    parts: dict[str, Callable[[], object]] = {
        "scale": lambda: spec.choice("modelscale", "value", _SCALES, "inventory"),
        "domain": lambda: _domain(spec),
        "yearIDs": lambda: spec.numbers("year", "key"),
        "monthIDs": lambda: spec.times("month"),
        "dayIDs": lambda: spec.times("day"),
        "hourIDs": lambda: _hours(spec),
        "timeStep": lambda: spec.choice("outputtimestep", "value", _STEPS, "hour"),
        "geography": lambda: spec.choice("geographicoutputdetail", "description", _GEOGRAPHIES, "county"),
        "massUnits": lambda: spec.choice("massfactors", "units", _MASSES, "g"),
    }
    request |= {column: read() for column, read in parts.items() if column not in overridden}
    if not {"countyIDs", "stateIDs"} & set(overridden):
        request |= _places(spec, notes)
    if request.get("idling") is False and "idling" not in overridden and not set(processes).isdisjoint(EVAP_PROCESSES):
        warnings.append(
            "This run has no idling off the network, which MOVES would add for this RunSpec. Like MOVES's own rates, "
            "idling needs EPA's database: evapdb import-moves --download"
        )
    if spec.attribute("aggregateby", "key").lower() not in ("", "hour"):
        warnings.append("<aggregateBy> asks for inputs to be averaged first. evapdb computes every hour, then sums.")
    if unread := sorted(selected & {"fuelsubtype", "engtechid"}):
        notes.append(f"Results are not broken down by {' or '.join(unread)}.")
    if "scenarios" not in overridden and (databases := _input_databases(spec, request.get("domain"))):
        request["scenarios"] = databases
    optional = ("description", "MOVESScenarioID", "countyIDs", "stateIDs", "polProcessIDs")
    return {name: value for name, value in request.items() if value or name not in optional}, notes, warnings
