"""What a run is asked to compute, and the identifiers that the model is built around."""

from dataclasses import dataclass
from functools import cached_property

PERMEATION, VENTING, LEAKS, REFUELING_VAPOR, SPILLAGE = 11, 12, 13, 18, 19
EVAP_PROCESSES = (PERMEATION, VENTING, LEAKS)
REFUELING_PROCESSES = (REFUELING_VAPOR, SPILLAGE)
PROCESSES = EVAP_PROCESSES + REFUELING_PROCESSES

THC, NMHC, NMOG, TOG, VOC = 1, 79, 80, 86, 87
HYDROCARBONS = (THC, NMHC, NMOG, TOG, VOC)
BENZENE, MTBE = 20, 22

PROCESS_NAMES = {11: "permeation", 12: "vapor venting", 13: "liquid leaks", 18: "refueling vapor", 19: "spillage"}
POLLUTANT_NAMES = {THC: "THC", NMHC: "NMHC", NMOG: "NMOG", TOG: "TOG", VOC: "VOC", BENZENE: "benzene", MTBE: "MTBE"}

HOT_SOAK, COLD_SOAK, OPERATING = 150, 151, 300
MODES = (HOT_SOAK, COLD_SOAK, OPERATING)

OFF_NETWORK = 1
ROADS = (2, 3, 4, 5)
AGES = tuple(range(41))
HOUR_IDS = tuple(range(1, 25))
VEHICLE_COLUMNS = ("sourceTypeID", "regClassID", "fuelTypeID", "modelYearID")

GRAMS_PER = {"g": 1.0, "kg": 1000.0, "lb": 907_185 / 2000, "ton": 907_185.0}
MILES_PER = {"mi": 1.0, "km": 1 / 1.609344}


@dataclass(frozen=True)
class Selection:
    """A run's row in ``results.run``, as the model reads it. Every tuple ascends."""

    months: tuple[int, ...]
    days: tuple[int, ...]
    hours: tuple[int, ...]
    vehicles: tuple[tuple[int, int], ...]  #: source type and fuel type
    model_years: tuple[int, ...] | None
    roads: tuple[int, ...]
    outputs: tuple[tuple[int, int], ...]  #: process and pollutant
    rates: bool
    idling: bool
    step: str
    breakdown: tuple[str, ...]
    mass_units: str
    distance_units: str
    label: str
    lookup_temperatures: tuple[float, ...] | None
    keep_steps: bool

    @cached_property
    def source_types(self) -> tuple[int, ...]:
        return tuple(sorted({source_type for source_type, _ in self.vehicles}))

    @cached_property
    def processes(self) -> tuple[int, ...]:
        return tuple(sorted({process for process, _ in self.outputs}))

    @cached_property
    def pollutants(self) -> tuple[int, ...]:
        return tuple(sorted({pollutant for _, pollutant in self.outputs}))

    def pollutants_of(self, process: int) -> tuple[int, ...]:
        return tuple(pollutant for owner, pollutant in self.outputs if owner == process)

    def wants(self, *processes: int) -> bool:
        """Whether any of these processes is selected."""
        return any(process in processes for process, _ in self.outputs)
