"""The rows of a rates run: grams per mile on roads, and per vehicle off the network."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from evapdb.arrays import Floats, along, find, ratio
from evapdb.calculators.activity import Travel, Vehicles, among_cohorts
from evapdb.calculators.declare import selects, step
from evapdb.calculators.method import Settings
from evapdb.calculators.output.breakdown import Breakdown, Calendar, CohortSum, Labels, OutputRows
from evapdb.calculators.output.emissions import grams_off_network
from evapdb.calculators.output.rate_fuel import splits_refueling
from evapdb.calculators.rates import Rates, Unit
from evapdb.calculators.refueling import refueled
from evapdb.calculators.selection import Selection
from evapdb.calculators.species import Species
from evapdb.ids import EVAP_PROCESSES, REFUELING_PROCESSES, ROAD_TYPES, Mode, Process, Road
from evapdb.rows import Columns, Rows, flatten
from evapdb.units import GRAMS_PER, MILES_PER

SOURCE = "MOVES's rate tables"


def _driven_roads(selection: Selection) -> list[int]:
    return [road for road in selection.roads if road != Road.OFF_NETWORK]


def _wants_rates_on_roads(selection: Selection, _: Settings) -> bool:
    return selection.rates and bool(_driven_roads(selection))


def _wants_rates_per_vehicle(selection: Selection, settings: Settings) -> bool:
    has_process = selection.wants(Process.PERMEATION, Process.LEAKS) or splits_refueling(selection, settings)
    return selection.rates and Road.OFF_NETWORK in selection.roads and has_process


def _wants_rates_per_profile(selection: Selection, _: Settings) -> bool:
    return selection.rates and Road.OFF_NETWORK in selection.roads and selection.wants(Process.VENTING)


def _over_time(values: Floats, selection: Selection) -> Floats:
    """A lookup has one rate per distance for all day types and hours, which are the last two axes."""
    return values.sum(axis=(-2, -1), keepdims=True) if selection.is_lookup else values


@step(grain="cohort, road type, day type, hour", source=SOURCE)
def distance_weight(
    miles: Travel, vehicles: Vehicles, cohort: Rows, breakdown: Breakdown, calendar: Calendar, selection: Selection
) -> Floats:
    """Each cohort's weight in its category's rate per distance.

    It is the cohort's share of the miles. Where there are none, it goes by the usual mileage, or else by its share.
    """
    weekly_miles = np.einsum("d,crdh->crdh", calendar.days_in_week, miles.in_full())
    usual_mileage = along(among_cohorts(vehicles.mileage_weight, cohort), "c->crdh")
    share = along(cohort["burnShare"], "c->crdh")

    weight = np.zeros_like(weekly_miles)
    for basis in (share, usual_mileage, weekly_miles):  # each overrides the one before, where it can
        basis = np.broadcast_to(basis, weekly_miles.shape)
        total = _over_time(breakdown.sum_cohorts(basis), selection)[breakdown.category]
        weight = np.where(total > 0, ratio(basis, total), weight)
    return weight


@step(grain="process, its cohorts, road type, day type, hour", source=SOURCE, when=selects(*REFUELING_PROCESSES))
def gallon_weight(distance_weight: Floats, fuel_per_mile: Floats, refueling_control: Rows) -> dict[int, Floats]:
    """The same for the rates per gallon."""
    weight = distance_weight * fuel_per_mile
    return {process: weight[refueled(refueling_control, process)] for process in REFUELING_PROCESSES}


@step(grain="category, road type, day type, hour, speed bin", source=SOURCE, when=_wants_rates_on_roads)
def rate_per_distance_rows(
    process_rates: dict[int, Rates],
    species: dict[int, Species],
    distance_weight: Floats,
    gallon_weight: dict[int, Floats] | None,
    avgSpeedBin: Rows,
    process_sums: dict[int, CohortSum],
    breakdown: Breakdown,
    selection: Selection,
) -> list[OutputRows]:
    """``ratePerDistance``, but for the weather's own columns. A lookup's rows have no day type or hour."""
    roads = _driven_roads(selection)
    hours = np.array(selection.hours) - 1
    labels: Labels = breakdown.vehicle_labels() | {"roadTypeID": ("r", roads)}
    if not selection.is_lookup:
        labels |= {"dayID": ("d", selection.days), "hourID": ("h", selection.hours)}
    labels["avgSpeedBinID"] = ("b", avgSpeedBin["avgSpeedBinID"])
    in_run_units = MILES_PER[selection.distance_units] / GRAMS_PER[selection.mass_units]

    parts = []
    for process, rates in process_rates.items():
        per_mile, sum_cohorts = np.zeros(()), process_sums[process]
        for unit, rate in rates.while_operating.items():
            weight = gallon_weight[process] if gallon_weight and unit == Unit.GALLON else distance_weight[rates.own]
            if selection.is_lookup:
                thc = along(np.einsum("crdh,cdh->rc", weight, rate), "rc->rdhc")
            else:
                thc = np.einsum("crdh,cdh->rdhc", weight, rate, order="C").take(hours, axis=2)
            per_thc = along(species[process][Mode.OPERATING][:, rates.own], "pc->prdhc")
            grams = sum_cohorts(per_thc * thc[find(ROAD_TYPES, roads)], -1)
            units_per_mile = 1 / avgSpeedBin["avgBinSpeed"] if unit == Unit.HOUR else np.ones(len(avgSpeedBin))
            per_mile = per_mile + along(grams, "prdhk->pkrdhb") * units_per_mile
        values: Labels = {
            "pollutantID": ("p", selection.pollutants_of(process)),
            "ratePerDistance": ("pkrdhb", per_mile * in_run_units),
        }
        parts.append(OutputRows("results.ratePerDistance", flatten("pkrdhb", labels | values), {"processID": process}))
    return parts


@dataclass(frozen=True)
class _PerVehicle:
    """Makes the rows of either table of rates off the network."""

    table: str
    population: Floats
    breakdown: Breakdown
    selection: Selection

    def rows(self, process: int, grams: Floats) -> OutputRows:
        """``grams`` is by pollutant, category, day type and time slot."""
        breakdown, selection = self.breakdown, self.selection
        vehicles = breakdown.sum_cohorts(self.population)
        shown = np.flatnonzero(vehicles > 0)
        per_vehicle = grams[:, shown] / along(vehicles[shown], "k->pkdt")

        labels = breakdown.vehicle_labels(shown) | {"dayID": ("d", selection.days)} | breakdown.hour_labels
        values: Labels = {
            "pollutantID": ("p", selection.pollutants_of(process)),
            "ratePerVehicle": ("pkdt", per_vehicle / GRAMS_PER[selection.mass_units]),
        }
        return OutputRows(self.table, flatten("pkdt", labels | values), {"processID": process})


def _refueling_grams(
    rates: Rates, species: Species, gallons: Floats, breakdown: Breakdown, to_categories: CohortSum
) -> Floats:
    """By pollutant, category, day type and time slot."""
    thc = breakdown.sum_hours(rates.while_operating[Unit.GALLON] * gallons[rates.own])
    return to_categories.weighed(species[Mode.OPERATING][:, rates.own], thc)


@step(grain="category, day type, hour", source=SOURCE, when=_wants_rates_per_vehicle)
def rate_per_vehicle_rows(
    permeation_rates: Rates | None,
    leak_rates: Rates | None,
    displacement_rates: Rates | None,
    spillage_rates: Rates | None,
    species: dict[int, Species],
    mode_hours: dict[Mode, Floats],
    off_network_gallons: Floats | None,
    population: Floats,
    process_sums: dict[int, CohortSum],
    breakdown: Breakdown,
    selection: Selection,
) -> list[OutputRows]:
    """``ratePerVehicle``, but for the weather's own columns."""
    grams = {}
    for process, rates in ((Process.PERMEATION, permeation_rates), (Process.LEAKS, leak_rates)):
        if rates is not None:
            grams[process] = grams_off_network(rates, species[process], mode_hours, breakdown, process_sums[process])
    for process, rates in ((Process.REFUELING_VAPOR, displacement_rates), (Process.SPILLAGE, spillage_rates)):
        if rates is not None and off_network_gallons is not None:
            grams[process] = _refueling_grams(
                rates, species[process], off_network_gallons, breakdown, process_sums[process]
            )
    maker = _PerVehicle("results.ratePerVehicle", population, breakdown, selection)
    return [maker.rows(process, own) for process, own in grams.items()]


@step(grain="category, day type, hour", source=SOURCE, when=_wants_rates_per_profile)
def rate_per_profile_rows(
    venting_rates: Rates,
    species: dict[int, Species],
    mode_hours: dict[Mode, Floats],
    population: Floats,
    process_sums: dict[int, CohortSum],
    breakdown: Breakdown,
    selection: Selection,
) -> list[OutputRows]:
    """``ratePerProfile``, but for the weather's own columns."""
    venting = Process.VENTING
    grams = grams_off_network(venting_rates, species[venting], mode_hours, breakdown, process_sums[venting])
    maker = _PerVehicle("results.ratePerProfile", population, breakdown, selection)
    return [maker.rows(venting, grams)]


def _absent_vehicles(selection: Selection, model_year: Rows, categories: Rows) -> Columns:
    """The selected source types, fuels and model years that no category has, in the columns that are kept apart."""
    named = [name for name in ("sourceTypeID", "fuelTypeID", "modelYearID") if name in categories]
    if not named:
        return {}
    years = model_year.where(isSelected=1)["modelYearID"].tolist()
    asked = (
        {"sourceTypeID": source_type, "fuelTypeID": fuel_type, "modelYearID": year}
        for (source_type, fuel_type), year in product(selection.vehicles, years)
    )
    absent = {tuple(wanted_row[name] for name in named) for wanted_row in asked}
    absent -= {tuple(category[name] for name in named) for category in categories.records()}
    return dict(zip(named, np.array(sorted(absent)).T, strict=True)) if absent else {}


@step(grain="what has no rate", source="evapdb's own", when=lambda selection, _: selection.rates)
def rate_gap_rows(
    population: Floats, model_year: Rows, breakdown: Breakdown, selection: Selection, settings: Settings
) -> list[OutputRows]:
    """``rateGap``: what was asked for and has no row, and why."""
    parts = []

    def add(columns: Columns, table: str, reason: str) -> None:
        parts.append(OutputRows("results.rateGap", columns, {"tableName": table, "reason": reason}))

    if Road.OFF_NETWORK in selection.roads and not splits_refueling(selection, settings):
        refueling = np.array([process for process in selection.processes if process not in EVAP_PROCESSES])
        reason = "Refueling has only rates per distance. --set refuelingRates=split gives it these too"
        add({"processID": refueling}, "ratePerVehicle", reason)

    off_network = {"ratePerProfile": _wants_rates_per_profile, "ratePerVehicle": _wants_rates_per_vehicle}
    tables = [table for table, is_wanted in off_network.items() if is_wanted(selection, settings)]
    empty = np.flatnonzero(breakdown.sum_cohorts(population) == 0)
    for table in tables:
        columns = breakdown.category_labels.take(empty).columns | {"processID": np.full(len(empty), np.nan)}
        add(columns, table, "The county has no such vehicles to divide by")

    if _wants_rates_on_roads(selection, settings):
        tables.append("ratePerDistance")
    if absent := _absent_vehicles(selection, model_year, breakdown.category_labels):
        for table in tables:
            add(absent, table, "The fleet mix has no such vehicles")
    return parts
