"""Turn a RunSpec, from MOVES2010 to MOVES6, into a request."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from evapdb.errors import EvapdbError
from evapdb.reading.xml import read_xml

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
_BREAKDOWNS = {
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


class _RunSpec:
    def __init__(self, path: Path) -> None:
        self.name, self.root = str(path), read_xml(path, str(path))
        if self.root.tag != "runspec":
            hint = " Importer XML goes to `evapdb load`." * (self.root.tag == "moves")
            raise EvapdbError(f"{path} is not a RunSpec: its root element is <{self.root.tag}>.{hint}")

    def whole(self, tag: str, attribute: str, text: str | None) -> int:
        if text is None or not re.fullmatch(r"[0-9]{1,9}", text):
            raise EvapdbError(f"{self.name}: <{tag}> has {attribute}={text!r}. It must be a whole number.")
        return int(text)

    def numbers(self, tag: str, attribute: str) -> list[int]:
        return [self.whole(tag, attribute, element.get(attribute)) for element in self.root.iterfind(f".//{tag}")]

    def times(self, tag: str) -> list[int]:
        """Months, days or hours, by ID or by position."""
        found, known = [], _POSITIONS[tag]
        for element in self.root.iter(tag):
            attribute = "id" if "id" in element.attrib else "key"
            value, allowed = (
                self.whole(tag, attribute, element.get(attribute)),
                known if attribute == "id" else range(len(known)),
            )
            if value not in allowed:
                raise EvapdbError(
                    f"{self.name}: <{tag}> has {attribute}={value}. It must be one of {', '.join(map(str, allowed))}."
                )
            found.append(value if attribute == "id" else known[value])
        return found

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
    if next(spec.root.iter("genericcounty"), None) is not None:
        notes.append(
            "The RunSpec's custom-domain pressure and Stage II are not read. "
            "Load them as the tables county and countyYear."
        )
    return places


def read_runspec(path: Path) -> tuple[dict[str, Any], list[str], list[str]]:
    """The request; notes on what is done differently; and the names of the input databases that the RunSpec expects."""
    spec, notes = _RunSpec(path), list[str]()
    models = {element.get("value", "").upper() for element in spec.root.iter("model")}
    if models and "ONROAD" not in models:
        raise EvapdbError(f"{path} is a nonroad RunSpec. evapdb models road vehicles only.")
    types, fuels = (spec.numbers("onroadvehicleselection", name) for name in ("sourcetypeid", "fueltypeid"))
    pollutants, processes = (
        spec.numbers("pollutantprocessassociation", name) for name in ("pollutantkey", "processkey")
    )
    first, last = (spec.times("beginhour") or [1])[0], (spec.times("endhour") or [24])[0]
    if first > last:
        raise EvapdbError(f"{path}: <beginhour> is {first} and <endhour> is {last}. The first must not be the later.")
    selected = {
        element.tag
        for element in spec.root.iterfind(".//outputemissionsbreakdownselection/*")
        if element.get("selected", "").lower() == "true"
    }
    request = {
        "runSpecFileName": str(path),
        "description": (spec.root.findtext("description") or "").strip(),
        "scale": spec.choice("modelscale", "value", _SCALES, "inventory"),
        "domain": spec.choice("modeldomain", "value", _DOMAINS, "national"),
        **_places(spec, notes),
        "yearIDs": spec.numbers("year", "key"),
        "monthIDs": spec.times("month"),
        "dayIDs": spec.times("day"),
        "hourIDs": list(range(first, last + 1)),
        "sourceTypeIDs": types,
        "fuelTypeIDs": [fuel for fuel in fuels if fuel != 4],  # old files list LPG, which no vehicle in MOVES burns
        "sourceFuelTypeIDs": [source_type * 100 + fuel for source_type, fuel in zip(types, fuels, strict=True)],
        "roadTypeIDs": spec.numbers("roadtypes/roadtype", "roadtypeid"),
        "processIDs": processes,
        "pollutantIDs": pollutants,
        "polProcessIDs": [pollutant * 100 + process for pollutant, process in zip(pollutants, processes, strict=True)],
        "timeStep": spec.choice("outputtimestep", "value", _STEPS, "hour"),
        "geography": spec.choice("geographicoutputdetail", "description", _GEOGRAPHIES, "county"),
        "breakdown": [_BREAKDOWNS[tag] for tag in sorted(selected) if tag in _BREAKDOWNS] or ["none"],
        "massUnits": spec.choice("massfactors", "units", _MASSES, "g"),
        "distanceUnits": spec.choice("distancefactors", "units", _DISTANCES, "mi"),
        "MOVESScenarioID": spec.attribute("lookuptableflags", "scenarioid"),
    }
    if spec.attribute("aggregateby", "key").lower() not in ("", "hour"):
        notes.append("The RunSpec asks for inputs to be averaged first. evapdb computes every hour, then sums.")
    if unread := sorted(selected & {"fuelsubtype", "engtechid"}):
        notes.append(f"Results are not broken down by {' or '.join(unread)}.")
    tags = ("scaleinputdatabase", "databaseselection", "inputdatabase")
    databases = [name for tag in tags for element in spec.root.iter(tag) if (name := element.get("databasename"))]
    optional = ("description", "MOVESScenarioID", "countyIDs", "stateIDs", "sourceFuelTypeIDs", "polProcessIDs")
    return {name: value for name, value in request.items() if value or name not in optional}, notes, databases
