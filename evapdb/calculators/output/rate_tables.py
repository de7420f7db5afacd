"""The rows of a rates run: grams per mile on roads, and per vehicle off the network."""

from itertools import product

import numpy as np

from evapdb.arrays import Bools, Floats, along, find, ratio
from evapdb.calculators.activity import Travel, Vehicles, among_cohorts
from evapdb.calculators.declare import selects, step
from evapdb.calculators.method import Settings
from evapdb.calculators.output.breakdown import Breakdown, Calendar, CohortSum, Labels, Part
from evapdb.calculators.output.emissions import grams_off_network
from evapdb.calculators.rates import Rates, Unit
from evapdb.calculators.selection import Selection
from evapdb.calculators.species import Species
from evapdb.ids import (
    EVAP_PROCESSES,
    GRAMS_PER,
    MILES_PER,
    REFUELING_PROCESSES,
    ROAD_TYPES,
    Mode,
    Process,
    Road,
)
from evapdb.rows import Columns, Rows, flatten

SOURCE = "MOVES's rate tables"


def _driven_roads(selection: Selection) -> list[int]:
    return [road for road in selection.roads if road != Road.OFF_NETWORK]


def _wants_rates_on_roads(selection: Selection, _: Settings) -> bool:
    return selection.rates and bool(_driven_roads(selection))


def _wants_rates_per_vehicle(selection: Selection, _: Settings) -> bool:
    return (
        selection.rates and Road.OFF_NETWORK in selection.roads and selection.wants(Process.PERMEATION, Process.LEAKS)
    )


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


@step(grain="cohort, road type, day type, hour", source=SOURCE, when=selects(*REFUELING_PROCESSES))
def fuel_per_mile(gallons: Travel, miles: Travel, gallons_per_mile: Floats, is_metered: Bools) -> Floats:
    """Metered gallons over miles where there are both, and otherwise from ``fuelEconomy``."""
    driven = miles.in_full()
    has_both = along(is_metered[miles.source_type], "cd->crdh") & (driven > 0)
    return np.where(has_both, ratio(gallons.in_full(), driven), along(gallons_per_mile, "cr->crdh"))


@step(grain="category, road type, day type, hour, speed bin", source=SOURCE, when=_wants_rates_on_roads)
def rate_per_distance_rows(
    process_rates: dict[int, Rates],
    species: dict[int, Species],
    distance_weight: Floats,
    fuel_per_mile: Floats | None,
    avgSpeedBin: Rows,
    process_sums: dict[int, CohortSum],
    breakdown: Breakdown,
    selection: Selection,
) -> list[Part]:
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
            weight = distance_weight[rates.own]
            if unit == Unit.GALLON:
                assert fuel_per_mile is not None
                weight = weight * fuel_per_mile[rates.own]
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
        parts.append(Part("results.ratePerDistance", flatten("pkrdhb", labels | values), {"processID": process}))
    return parts


class _PerVehicle:
    """Makes the rows of either table of rates off the network."""

    def __init__(
        self,
        mode_hours: dict[Mode, Floats],
        population: Floats,
        process_sums: dict[int, CohortSum],
        breakdown: Breakdown,
        selection: Selection,
    ) -> None:
        self.mode_hours = mode_hours
        self.vehicles = breakdown.sum_cohorts(population)
        self.process_sums = process_sums
        self.breakdown = breakdown
        self.selection = selection

    def rows(self, table: str, process: Process, rates: Rates | None, species: dict[int, Species]) -> list[Part]:
        if rates is None:
            return []
        breakdown, selection = self.breakdown, self.selection
        by_cohort = grams_off_network(rates, species[process], self.mode_hours, breakdown)
        grams = self.process_sums[process](by_cohort, -1)
        shown = np.flatnonzero(self.vehicles > 0)
        per_vehicle = along(grams[..., shown] / self.vehicles[shown], "pdtk->pkdt")

        labels = breakdown.vehicle_labels(shown) | {"dayID": ("d", selection.days)} | breakdown.hour_labels
        values: Labels = {
            "pollutantID": ("p", selection.pollutants_of(process)),
            "ratePerVehicle": ("pkdt", per_vehicle / GRAMS_PER[selection.mass_units]),
        }
        return [Part(table, flatten("pkdt", labels | values), {"processID": process})]


@step(grain="category, day type, hour", source=SOURCE, when=_wants_rates_per_vehicle)
def rate_per_vehicle_rows(
    permeation_rates: Rates | None,
    leak_rates: Rates | None,
    species: dict[int, Species],
    mode_hours: dict[Mode, Floats],
    population: Floats,
    process_sums: dict[int, CohortSum],
    breakdown: Breakdown,
    selection: Selection,
) -> list[Part]:
    """``ratePerVehicle``, but for the weather's own columns."""
    maker = _PerVehicle(mode_hours, population, process_sums, breakdown, selection)
    return [
        *maker.rows("results.ratePerVehicle", Process.PERMEATION, permeation_rates, species),
        *maker.rows("results.ratePerVehicle", Process.LEAKS, leak_rates, species),
    ]


@step(grain="category, day type, hour", source=SOURCE, when=_wants_rates_per_profile)
def rate_per_profile_rows(
    venting_rates: Rates,
    species: dict[int, Species],
    mode_hours: dict[Mode, Floats],
    population: Floats,
    process_sums: dict[int, CohortSum],
    breakdown: Breakdown,
    selection: Selection,
) -> list[Part]:
    """``ratePerProfile``, but for the weather's own columns."""
    maker = _PerVehicle(mode_hours, population, process_sums, breakdown, selection)
    return maker.rows("results.ratePerProfile", Process.VENTING, venting_rates, species)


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
    absent = {tuple(each[name] for name in named) for each in asked}
    absent -= {tuple(each[name] for name in named) for each in categories.records()}
    return dict(zip(named, np.array(sorted(absent)).T, strict=True)) if absent else {}


@step(grain="what has no rate", source="evapdb's own", when=lambda selection, _: selection.rates)
def rate_gap_rows(
    population: Floats, model_year: Rows, breakdown: Breakdown, selection: Selection, settings: Settings
) -> list[Part]:
    """``rateGap``: what was asked for and has no row, and why."""
    parts = []

    def add(columns: Columns, table: str, reason: str) -> None:
        parts.append(Part("results.rateGap", columns, {"tableName": table, "reason": reason}))

    if Road.OFF_NETWORK in selection.roads:
        refueling = np.array([process for process in selection.processes if process not in EVAP_PROCESSES])
        reason = "Refueling off the network needs the fuel used in starts and idling, which is outside evapdb"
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
