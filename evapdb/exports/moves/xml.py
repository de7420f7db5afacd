"""RunSpecs and importer XML, in the forms that MOVES5 saves."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from string import Template
from xml.etree.ElementTree import Element, SubElement, indent, tostring
from xml.sax.saxutils import escape, quoteattr

from evapdb.ids import (
    DRIVEN_ROADS,
    FUELS_OF,
    NONHAPTOG_MECHANISM,
    REFUELING_PROCESSES,
    ROAD_TYPES,
    RUNNING_EXHAUST,
    TOXICS,
    Pollutant,
)
from evapdb.readers.runspec import BREAKDOWN_TAGS
from evapdb.sqltext import Connection
from evapdb.storage.id_names import NAMED_IDS, id_names
from evapdb.storage.runs import Run

Outputs = Sequence[tuple[int, int]]  #: processes, each with a pollutant
_ENERGY = 91
#: The processes whose energy MOVES refuels: of every vehicle, and of long-haul combination trucks that hotel.
_BURNING = {RUNNING_EXHAUST: "Running Exhaust", 2: "Start Exhaust"}
_HOTELLING, _LONG_HAUL = {90: "Extended Idle Exhaust", 91: "Auxiliary Power Exhaust"}, 62
#: MOVES has about so many rows for a source type, hour and output, when it keeps every column apart.
_ROWS_IN_DETAIL, _MAX_ROWS_IN_DETAIL = 1_000, 20_000_000
#: By pollutant: those that MOVES computes it from, which a RunSpec must select too. The rest are made from VOC.
_MADE_FROM: dict[int, tuple[int, ...]] = {
    Pollutant.THC: (),
    Pollutant.NMHC: (Pollutant.THC,),
    Pollutant.NMOG: (Pollutant.NMHC,),
    Pollutant.VOC: (Pollutant.NMHC,),
    Pollutant.TOG: (Pollutant.NMOG,),
    Pollutant.NONHAPTOG: (Pollutant.TOG, *TOXICS),
}
_STEPS = {
    "hour": ("Hour", "Hours"),
    "day": ("24-Hour Day", "Days"),
    "week": ("Portion of Week", "Weeks"),
    "month": ("Month", "Months"),
    "year": ("Year", "Years"),
}
_UNITS = {"g": "Grams", "kg": "Kilograms", "lb": "Pounds", "ton": "U.S. Ton", "mi": "Miles", "km": "Kilometers"}
#: By importer: its tables, as its XML spells them. Any other table goes to the generic importer.
_IMPORTERS = {
    "agedistribution": ("sourceTypeAgeDistribution",),
    "avgspeeddistribution": ("avgSpeedDistribution",),
    "fuel": ("FuelSupply", "FuelFormulation", "FuelUsageFraction", "AVFT"),
    "zonemonthhour": ("zoneMonthHour",),
    "roadtypedistribution": ("roadTypeDistribution",),
    "sourcetypepopulation": ("sourceTypeYear",),
    "vehicletypevmt": (
        "SourceTypeYearVMT",
        "SourceTypeDayVMT",
        "monthVMTFraction",
        "dayVMTFraction",
        "hourVMTFraction",
    ),
    "idle": ("totalIdleFraction", "idleModelYearGrouping", "idleMonthAdjust", "idleDayAdjust"),
    "imcoverage": ("IMCoverage",),
}


def is_generic(table: str) -> bool:
    return not any(table.lower() == part.lower() for parts in _IMPORTERS.values() for part in parts)


def _with_makings(pollutant: int) -> set[int]:
    return {pollutant}.union(*map(_with_makings, _MADE_FROM.get(pollutant, (Pollutant.VOC,))))


def outputs_by_runspec(run: Run) -> dict[str, Outputs]:
    """By file name. MOVES idles if refueling or exhaust is selected, and only then has rates per distance."""
    pairs = {
        (process, NONHAPTOG_MECHANISM if needed == Pollutant.NONHAPTOG else int(needed))
        for process, pollutant in run.selection.outputs
        for needed in _with_makings(pollutant) - {Pollutant.MTBE}
    }
    refueling, running = {pair for pair in pairs if pair[0] in REFUELING_PROCESSES}, {(RUNNING_EXHAUST, _ENERGY)}
    evaporation = pairs - refueling
    if refueling:
        refueling |= {
            (process, _ENERGY) for process in (*_BURNING, *(_HOTELLING if _LONG_HAUL in run.source_types else ()))
        }
    if run.idling or not evaporation:
        return {"run.mrs": sorted(evaporation | refueling | running)}
    has_distance = run.scale == "rates" and set(run.roads) & set(DRIVEN_ROADS)
    outputs = {
        "run.mrs": evaporation,
        "distance.mrs": has_distance and evaporation | running,
        "refueling.mrs": refueling,
    }
    return {name: sorted(own) for name, own in outputs.items() if own}


def gives_gallons(run: Run, outputs: Outputs) -> bool:
    """Whether a RunSpec keeps its energy in the detail that ``load`` needs. That of a large run would be too long."""
    hours = len(run.months) * len(run.days) * len(run.hours)
    is_small = _ROWS_IN_DETAIL * len(run.source_types) * hours * len(outputs) <= _MAX_ROWS_IN_DETAIL
    return is_small and run.scale != "rates" and any(process in REFUELING_PROCESSES for process, _ in outputs)


def database_name(run: Run) -> str:
    """Runs of other files have the same number, and must not meet this one's tables on MOVES's server."""
    return f"evapdb{run.id}_{hashlib.sha256(repr((run.fingerprint, run.columns())).encode()).hexdigest()[:6]}"


def wider_selection(run: Run) -> dict[str, tuple[int, ...]]:
    """By column: the values that the run has, where MOVES gives others too."""
    vehicles, has_all_roads = run.selection.vehicles, run.idling or run.selection.wants(*REFUELING_PROCESSES)
    wider = {
        "fuelTypeID": any((kind, fuel) not in vehicles for kind in run.source_types for fuel in FUELS_OF[kind]),
        "modelYearID": bool(run.model_years),
        "roadTypeID": has_all_roads and len(run.roads) < len(ROAD_TYPES),
        "hourID": len(run.hours) < run.hours[-1] - run.hours[0] + 1,
    }
    own = (tuple(sorted({fuel for _, fuel in vehicles})), run.model_years, run.roads, run.hours)
    return {column: values for (column, is_wider), values in zip(wider.items(), own, strict=True) if is_wider}


def _add(parent: Element, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    shown = {name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in attributes.items()}
    child = SubElement(parent, tag, shown)
    child.text = text
    return child


def _text(root: Element) -> str:
    indent(root, "\t")
    return tostring(root, "us-ascii").decode() + "\n"


def read_names(con: Connection) -> dict[str, dict[int, str]]:
    names = {identifier: id_names(con, identifier) for identifier in NAMED_IDS}
    names["pollutantID"] |= {NONHAPTOG_MECHANISM: "NonHAPTOG Mechanism", _ENERGY: "Total Energy Consumption"}
    names["processID"] |= _BURNING | _HOTELLING
    return names


@dataclass(frozen=True)
class Documents:
    """Those of one county and year."""

    run: Run
    names: Mapping[str, Mapping[int, str]]
    county: int
    year: int
    is_national: bool
    database: str  #: what the names of the package's databases begin with

    @property
    def _input_database(self) -> str:
        return f"{self.database}_c{self.county:05d}y{self.year}_in"

    def _name(self, identifier: str, key: int) -> str:
        return self.names[identifier].get(key) or ""

    def _select(self, parent: Element, outputs: Outputs) -> None:
        run = self.run
        _add(
            _add(parent, "geographicselections"), "geographicselection", type="COUNTY", key=self.county, description=""
        )
        time = _add(parent, "timespan")
        _add(time, "year", key=self.year)
        times = {"month": run.months, "day": run.days, "beginhour": run.hours[:1], "endhour": run.hours[-1:]}
        for tag, value in ((tag, code) for tag, ids in times.items() for code in ids):
            _add(time, tag, id=value)
        _add(time, "aggregateBy", key="Hour")
        vehicles = _add(parent, "onroadvehicleselections")
        for kind, fuel in ((source_type, fuel) for source_type in run.source_types for fuel in FUELS_OF[source_type]):
            names = {"fueltypedesc": self._name("fuelTypeID", fuel), "sourcetypename": self._name("sourceTypeID", kind)}
            _add(vehicles, "onroadvehicleselection", fueltypeid=fuel, sourcetypeid=kind, **names)
        _add(parent, "offroadvehicleselections")
        _add(parent, "offroadvehiclesccs")
        roads = _add(parent, "roadtypes")
        idles = any(process in (RUNNING_EXHAUST, *REFUELING_PROCESSES) for process, _ in outputs)
        for road in map(int, ROAD_TYPES if idles else run.roads):
            _add(roads, "roadtype", roadtypeid=road, roadtypename=self._name("roadTypeID", road), modelCombination="M1")
        pairs = _add(parent, "pollutantprocessassociations")
        for process, pollutant in outputs:
            names = {
                "pollutantname": self._name("pollutantID", pollutant),
                "processname": self._name("processID", process),
            }
            _add(pairs, "pollutantprocessassociation", pollutantkey=pollutant, processkey=process, **names)

    def _output(self, root: Element, *, in_detail: bool) -> None:
        run, (step, time_unit) = self.run, _STEPS["hour" if in_detail else self.run.time_step]
        _add(root, "geographicoutputdetail", description="LINK" if run.scale == "rates" else "COUNTY")
        breakdown = _add(root, "outputemissionsbreakdownselection")
        apart = {"processID", *(run.breakdown or ()), *wider_selection(run)}
        for tag, column in BREAKDOWN_TAGS.items():
            _add(breakdown, tag, selected=column in apart or (in_detail and column != "SCC"))
        unsampled = {"numberOfIterations": 2, "keepSampledData": False, "keepIterations": False}
        _add(breakdown, "estimateuncertainty", selected=False, **unsampled)  # without it, MOVES drops the breakdown
        for tag in ("fuelsubtype", "onroadoffroad", "movesvehicletype", "sector", "engtechid", "hpclass"):
            _add(breakdown, tag, selected=False)
        _add(root, "outputdatabase", servername="", databasename=f"{self.database}_out", description="")
        _add(root, "outputtimestep", value=step)
        for tag in ("vmtdata", "sho", "sh", "shp", "shidling", "starts", "population"):
            _add(root, f"output{tag}", value=tag in ("vmtdata", "population"))
        factors = _add(root, "outputfactors")
        _add(factors, "timefactors", selected=True, units=time_unit)
        _add(factors, "distancefactors", selected=True, units=_UNITS[run.distance_units])
        _add(factors, "massfactors", selected=True, units=_UNITS[run.mass_units], energyunits="KiloJoules")

    def runspec(self, outputs: Outputs) -> str:
        run, root = self.run, Element("runspec", version="MOVES5.0.0")
        _add(root, "description", f"Run {run.id} of evapdb {run.version}, for county {self.county} in {self.year}")
        _add(_add(root, "models"), "model", value="ONROAD")
        _add(root, "modelscale", value="Rates" if run.scale == "rates" else "Inv")
        _add(root, "modeldomain", value="DEFAULT" if self.is_national else "SINGLE")
        self._select(root, outputs)
        none = {"servername": "", "databasename": "", "description": ""}
        ours = none | {"servername": "localhost", "databasename": self._input_database}
        laid_over = _add(root, "databaseselections")
        if self.is_national:
            _add(laid_over, "databaseselection", **ours)
        _add(root, "internalcontrolstrategies")
        _add(root, "inputdatabase", **none)
        _add(
            root,
            "uncertaintyparameters",
            uncertaintymodeenabled=False,
            numberofrunspersimulation=0,
            numberofsimulations=0,
        )
        self._output(root, in_detail=gives_gallons(run, outputs))
        _add(root, "scaleinputdatabase", **(none if self.is_national else ours))
        _add(root, "pmsize", value=0)
        _add(root, "savedata")
        _add(root, "donotexecute")
        _add(root, "generatordatabase", shouldsave=False, **none)
        _add(root, "donotperformfinalaggregation", selected=False)
        label = run.label or (f"evapdb{run.id}" if run.scale == "rates" else "")
        _add(
            root,
            "lookuptableflags",
            scenarioid=label,
            truncateoutput=True,
            truncateactivity=True,
            truncatebaserates=True,
        )
        _add(root, "skipdomaindatabasevalidation", selected=False)
        return _text(root)

    def importer(self, outputs: Outputs, paths: Mapping[str, Path]) -> str:
        """``paths`` are by table."""
        root = Element("moves")
        importer = _add(root, "importer", mode="national" if self.is_national else "county")
        self._select(_add(importer, "filters"), outputs)
        _add(importer, "databaseselection", servername="localhost", databasename=self._input_database)
        for topic, parts in _blocks(paths):
            block = _add(importer, topic)
            _add(block, "description", f"From run {self.run.id} of evapdb")
            listed = _add(block, "parts")
            for tag, table in parts:
                part = _add(listed, tag)
                if tag == "anytable":
                    _add(part, "tablename", table.lower())
                _add(part, "filename", paths[table].as_posix())
        for topic in () if self.is_national else ("starts", "hotelling", "idle"):
            if importer.find(topic) is None:
                _add(importer, topic)  # which tells MOVES that its own defaults serve
        return _text(root)


def _blocks(paths: Mapping[str, Path]) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each importer that has a file, with the tag and the table of each of its parts."""
    tables = {table.lower(): table for table in paths}
    for topic, tags in _IMPORTERS.items():
        if parts := [(tag, tables[tag.lower()]) for tag in tags if tag.lower() in tables]:
            yield topic, parts
    for table in filter(is_generic, paths):
        yield "generic", [("anytable", table)]


def ant_file(root: Path, runspecs: Mapping[Path, Sequence[str]]) -> str:
    """The steps for MOVES's own Ant. ``runspecs`` are by folder within ``root``, where the package was written."""
    template = Template(files("evapdb.exports.moves").joinpath("build.xml").read_text(encoding="utf-8"))
    steps = []
    for folder, names in runspecs.items():
        steps.append(f'<import-tables folder="{folder.as_posix()}"/>')
        steps += [f'<run-runspec file="{(folder / name).as_posix()}"/>' for name in names]
    as_in_importer = escape(root.as_posix()).encode("ascii", "xmlcharrefreplace").decode()
    return template.safe_substitute(
        STEPS="\n\t\t".join(steps), FIRST_FOLDER=quoteattr(as_in_importer.replace("$", "$$"))
    )
