"""MOVES's identifiers, and their names."""

from enum import IntEnum, StrEnum


class Process(IntEnum):
    """``processID``."""

    PERMEATION = 11
    VENTING = 12
    LEAKS = 13
    REFUELING_VAPOR = 18
    SPILLAGE = 19


class Pollutant(IntEnum):
    """The values of ``pollutantID`` that MOVES gives for these processes, and MTBE. Any other needs a ratio to VOC."""

    THC = 1
    BENZENE = 20
    ETHANOL = 21
    MTBE = 22
    TRIMETHYLPENTANE = 40
    ETHYLBENZENE = 41
    HEXANE = 42
    TOLUENE = 45
    XYLENE = 46
    NMHC = 79
    NMOG = 80
    TOG = 86
    VOC = 87
    NONHAPTOG = 88
    NAPHTHALENE = 185


class Mode(IntEnum):
    """``opModeID``. A vehicle that idles off the network is operating."""

    HOT_SOAK = 150
    COLD_SOAK = 151
    OPERATING = 300


class Road(IntEnum):
    """``roadTypeID``."""

    OFF_NETWORK = 1
    RURAL_RESTRICTED = 2
    RURAL_UNRESTRICTED = 3
    URBAN_RESTRICTED = 4
    URBAN_UNRESTRICTED = 5


RUNNING_EXHAUST = 1  #: a process that evapdb does not compute, but with which MOVES counts idling
EVAP_PROCESSES = (Process.PERMEATION, Process.VENTING, Process.LEAKS)
REFUELING_PROCESSES = (Process.REFUELING_VAPOR, Process.SPILLAGE)
HYDROCARBONS = (Pollutant.THC, Pollutant.NMHC, Pollutant.NMOG, Pollutant.TOG, Pollutant.VOC)
#: Those of MOVES5, which has no MTBE.
TOXICS = tuple(
    pollutant for pollutant in Pollutant if pollutant not in (*HYDROCARBONS, Pollutant.MTBE, Pollutant.NONHAPTOG)
)
MOVES_POLLUTANTS = tuple(pollutant for pollutant in Pollutant if pollutant != Pollutant.MTBE)
NONHAPTOG_MECHANISM = 3000  #: how a RunSpec asks for NonHAPTOG
ROAD_TYPES = tuple(Road)
DRIVEN_ROADS = tuple(road for road in Road if road != Road.OFF_NETWORK)

GASOLINE, DIESEL, E85 = 1, 2, 5
FUEL_TYPES = (1, 2, 3, 5, 9)  #: those that a run may select
FUEL_TYPES_IN_TABLES = (1, 2, 3, 4, 5, 9)  #: a table may also hold LPG
SOURCE_TYPES = (11, 21, 31, 32, 41, 42, 43, 51, 52, 53, 54, 61, 62)
#: By source type: the fuels that MOVES5 has for it. A RunSpec that lacks one is told that it gets them all.
FUELS_OF = {
    11: (1,),
    **dict.fromkeys((21, 31, 32), (1, 2, 5, 9)),
    **dict.fromkeys((41, 42, 43, 51, 52, 53, 54, 61), (1, 2, 3, 9)),
    62: (2, 3, 9),
}
REGULATORY_CLASSES = (10, 20, 30, 40, 41, 42, 46, 47, 48, 49)
AGES = tuple(range(41))
MONTHS = tuple(range(1, 13))
WEEKEND, WEEKDAY = DAY_TYPES = (2, 5)
HOUR_IDS = tuple(range(1, 25))
#: The columns that tell cohorts apart.
VEHICLE_COLUMNS = ("sourceTypeID", "regClassID", "fuelTypeID", "modelYearID")

PROCESS_NAMES: dict[int, str] = {
    Process.PERMEATION: "permeation",
    Process.VENTING: "vapor venting",
    Process.LEAKS: "liquid leaks",
    Process.REFUELING_VAPOR: "refueling vapor",
    Process.SPILLAGE: "spillage",
}
POLLUTANT_NAMES: dict[int, str] = {
    **{pollutant: pollutant.name for pollutant in HYDROCARBONS},
    **{pollutant: pollutant.name.lower() for pollutant in TOXICS},
    Pollutant.TRIMETHYLPENTANE: "2,2,4-trimethylpentane",
    Pollutant.MTBE: "MTBE",
    Pollutant.NONHAPTOG: "NonHAPTOG",
    # These come from exhaust, but can be given a ratio like any other.
    24: "1,3-butadiene",
    25: "formaldehyde",
    26: "acetaldehyde",
    27: "acrolein",
    43: "propionaldehyde",
    44: "styrene",
}
#: MOVES's processes that evapdb does not compute.
OTHER_PROCESSES = {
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
MODE_NAMES: dict[int, str] = {Mode.HOT_SOAK: "hot soak", Mode.COLD_SOAK: "cold soak", Mode.OPERATING: "operating"}
SUMMER = (6, 7, 8)  #: the season of a run that names none
DAY_NAMES = {5: "weekday", 2: "weekend day"}
#: The parts of each evaporative I/M test, by ``testStandardsID``.
IM_TESTS = {
    41: ("gas cap",),
    42: ("pressure",),
    43: ("OBD",),
    44: ("gas cap", "pressure"),
    45: ("gas cap", "OBD"),
    46: ("pressure", "OBD"),
    47: ("gas cap", "pressure", "OBD"),
}
IM_FREQUENCIES = {1: "annual", 2: "biennial", 3: "continuous"}


def pol_process_id(pollutant: int, process: int) -> int:
    return pollutant * 100 + process


def toxic_name(pollutant: int) -> str:
    """In an assessment of exposure, where the ID of PM10 stands for the 1999 study's diesel PM."""
    return "diesel PM" if pollutant == 100 else pollutant_name(pollutant)


def pollutant_name(pollutant: int) -> str:
    return POLLUTANT_NAMES.get(pollutant, f"pollutant {pollutant}")


#: What ``--set`` can multiply in some months for some vehicles; and for all vehicles alike.
FLEET_FACTORS = (
    *("emissions", "permeation", "ethanol-effect"),
    *("cold-soak", "tank-size", "back-purge", "leak-venting"),
    *("hot-soak", "hot-soak-sound", "hot-soak-leaker", "running-loss", "im-effect"),
    *("liquid-leaks", "liquid-leaks-cold", "liquid-leaks-hot", "liquid-leaks-running"),
    *("refueling", "refueling-vapor", "spillage"),
)
COMMON_FACTORS = ("permeation-response", "running-loss-response")


class Basis(StrEnum):
    """How an hour's temperature is known."""

    GIVEN = "given"
    FILLED = "filled"  #: across a short gap, as it was loaded
    SPREAD = "spread"  #: from the day's low and high
    REPAIRED = "repaired"  #: by a run, from the nearest days


#: The FIPS codes that a county can have: two digits for the state, and three for the county.
COUNTY_CODES = range(1001, 100_000)


def state_of(county: int) -> int:
    return county // 1000


def zone_of(county: int) -> int:
    """Return the one zone that MOVES gives a county."""
    return county * 10
