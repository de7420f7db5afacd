"""What a run is asked to compute, as the model reads it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import product
from typing import NamedTuple

from evapdb.errors import EvapdbError
from evapdb.request import Request


class RunDate(NamedTuple):
    """A real date, with the year and month whose vehicles, fuels and travel it has."""

    year: int
    month: int
    date: date


@dataclass(frozen=True)
class Selection:
    """Every tuple ascends."""

    months: tuple[int, ...]
    days: tuple[int, ...]
    hours: tuple[int, ...]
    vehicles: tuple[tuple[int, int], ...]  #: source type and fuel type
    model_years: tuple[int, ...] | None  #: None is all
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
    dates: tuple[RunDate, ...] = ()  #: none, in a run of mean days

    @cached_property
    def source_types(self) -> tuple[int, ...]:
        return tuple(sorted({source_type for source_type, _ in self.vehicles}))

    @cached_property
    def processes(self) -> tuple[int, ...]:
        return tuple(sorted({process for process, _ in self.outputs}))

    @cached_property
    def pollutants(self) -> tuple[int, ...]:
        return tuple(sorted({pollutant for _, pollutant in self.outputs}))

    @property
    def is_lookup(self) -> bool:
        return self.lookup_temperatures is not None

    @property
    def sums_days(self) -> bool:
        return self.step in ("month", "year")

    def dates_of(self, year: int) -> list[date]:
        return [day.date for day in self.dates if day.year == year]

    def of_pollutant(self, pollutant: int) -> "Selection":
        """The same selection with this pollutant alone."""
        return replace(self, outputs=tuple(pair for pair in self.outputs if pair[1] == pollutant))

    def pollutants_of(self, process: int) -> tuple[int, ...]:
        return tuple(pollutant for owner, pollutant in self.outputs if owner == process)

    def places_of_pollutants(self, process: int) -> list[int]:
        """Where a process's pollutants are among all the selected ones."""
        return [self.pollutants.index(pollutant) for pollutant in self.pollutants_of(process)]

    def wants(self, *processes: int) -> bool:
        """Whether any of these processes is selected."""
        return any(process in processes for process in self.processes)


def _pairs(firsts: Iterable[int], seconds: Iterable[int], only: set[tuple[int, int]]) -> list[tuple[int, int]]:
    """Every pair; but a first that is in ``only`` has just the seconds that it has there."""
    limited = {first for first, _ in only}
    return [pair for pair in product(firsts, seconds) if pair[0] not in limited or pair in only]


def selected_outputs(request: Request) -> list[tuple[int, int]]:
    """Each selected process with its pollutants."""
    return _pairs(
        request.processes, request.pollutants, {(pair_id % 100, pair_id // 100) for pair_id in request.pol_processes}
    )


def selection_of(request: Request) -> Selection:
    """A completed request, as the model reads it."""
    limits = {divmod(pair, 100) for pair in request.source_fuel_types}
    vehicles = _pairs(request.source_types, request.fuel_types, limits)
    if not vehicles:
        raise EvapdbError("No vehicle is selected: sourceFuelTypeIDs leaves none of the source types and fuel types.")
    return Selection(
        months=request.months,
        days=request.days,
        hours=request.hours,
        vehicles=tuple(vehicles),
        model_years=request.model_years or None,
        roads=request.roads,
        outputs=tuple(selected_outputs(request)),
        rates=request.scale == "rates",
        idling=bool(request.idling),
        step=request.time_step,
        breakdown=request.breakdown or (),
        mass_units=request.mass_units,
        distance_units=request.distance_units,
        label=request.label,
        lookup_temperatures=request.lookup_temperatures,
        keep_steps=bool(request.keep_steps),
        dates=tuple(sorted(RunDate(year, day.month, day) for year, day in request.dates_by_year)),
    )
