"""The rows of an inventory: emissions and activity."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Bools, Floats, along, floored, sum_by
from evapdb.calculators.activity import Parked, Travel, among_cohorts
from evapdb.calculators.declare import selects, step
from evapdb.calculators.output.breakdown import Breakdown, Calendar, CohortSum, OutputRows
from evapdb.calculators.output.emissions import OFF_NETWORK, SlotTravel, process_grams
from evapdb.calculators.rates import Rates
from evapdb.calculators.selection import Selection
from evapdb.calculators.species import Species
from evapdb.ids import REFUELING_PROCESSES, Mode, Road
from evapdb.rows import Columns, Rows, flatten
from evapdb.units import GRAMS_PER, MILES_PER

SOURCE = "MOVES's output tables"


@dataclass(frozen=True)
class Block:
    """The rows of ``movesOutput`` for one process, or for all together. They are the same in every month."""

    process: int | None
    processes: tuple[int, ...]
    is_shown: Bools  #: by selected pollutant and category
    labels: Columns


@step(grain="process, or all together", source=SOURCE, cached=True)
def blocks(process_sums: dict[int, CohortSum], breakdown: Breakdown, selection: Selection) -> list[Block]:
    """A category has a row for a pollutant if one of its cohorts has a process that gives it."""

    def block(process: int | None, processes: tuple[int, ...]) -> Block:
        is_shown = np.zeros((len(selection.pollutants), breakdown.categories), dtype=bool)
        for process_id in processes:
            is_shown[np.ix_(np.array(selection.places_of_pollutants(process_id)), process_sums[process_id].present)] = (
                True
            )
        pollutant, category = np.nonzero(is_shown)
        labels = breakdown.labels(category) | {"pollutantID": ("k", np.take(selection.pollutants, pollutant))}
        return Block(process, processes, is_shown, flatten("kodt", labels))

    if "processID" in selection.breakdown:
        return [block(process, (process,)) for process in selection.processes]
    return [block(None, selection.processes)]


@step(grain="process, pollutant, day type", source=SOURCE, cached=True)
def total_labels(selection: Selection) -> Columns:
    processes, pollutants = zip(*selection.outputs, strict=True)
    return flatten(
        "pd", {"processID": ("p", processes), "pollutantID": ("p", pollutants), "dayID": ("d", selection.days)}
    )


@dataclass(frozen=True)
class DayGrams:
    """Grams on one real day."""

    by_block: list[Floats]  #: each by shown pollutant and category together, road slot, day type and time slot
    totals: Floats  #: by process and pollutant together, and day type


@step(grain="the run's breakdown", source=SOURCE)
def day_grams(
    process_rates: dict[int, Rates],
    species: dict[int, Species],
    slot_travel: SlotTravel,
    mode_hours: dict[Mode, Floats] | None,
    process_sums: dict[int, CohortSum],
    blocks: list[Block],
    breakdown: Breakdown,
    selection: Selection,
) -> DayGrams:
    by_block, totals = [], []
    for block in blocks:
        grams = np.zeros((*block.is_shown.shape, len(breakdown.roads_in_slot), len(selection.days), breakdown.slots))
        for process in block.processes:
            rates, sums = process_rates[process], process_sums[process]
            own = process_grams(rates, species[process], slot_travel, mode_hours, breakdown, sums)
            totals.append(np.einsum("pkodt->pd", own))
            grams[selection.places_of_pollutants(process)] += own
        by_block.append(grams[block.is_shown])
    return DayGrams(by_block, np.concatenate(totals))


def block_rows(
    table: str, blocks: list[Block], grams: list[Floats], mass_units: str, **constants: str
) -> list[OutputRows]:
    return [
        OutputRows(
            table,
            block.labels | {"emissionQuant": own.ravel() / GRAMS_PER[mass_units]},
            {"processID": block.process, **constants},
        )
        for block, own in zip(blocks, grams, strict=True)
    ]


def inventory_rows(
    day_grams: DayGrams, blocks: list[Block], total_labels: Columns, calendar: Calendar, selection: Selection
) -> list[OutputRows]:
    """``movesOutput``, and the totals by process that a run's summary reads."""
    grams = [calendar.over_step(block) for block in day_grams.by_block]
    totals = OutputRows("results.runTotal", total_labels | {"grams": day_grams.totals.ravel()})
    return [*block_rows("results.movesOutput", blocks, grams, selection.mass_units), totals]


@step(grain="the run's breakdown", source=SOURCE, when=lambda selection, _: not selection.rates)
def emission_rows(
    day_grams: DayGrams, blocks: list[Block], total_labels: Columns, calendar: Calendar, selection: Selection
) -> list[OutputRows]:
    return inventory_rows(day_grams, blocks, total_labels, calendar, selection)


def _by_category_and_type(share: Floats, cohort: Rows, breakdown: Breakdown, selection: Selection) -> Floats:
    """Sum an array by cohort and road type to one by category, source type and road type."""
    shape = (breakdown.categories, len(selection.source_types))
    by_road = [sum_by(shares, breakdown.category, cohort["sourceTypeIndex"], shape=shape) for shares in share.T]
    return np.stack(by_road, axis=-1)


@step(grain="category, source type, road type", source=SOURCE)
def category_vmt_share(cohort_vmt_share: Floats, cohort: Rows, breakdown: Breakdown, selection: Selection) -> Floats:
    return _by_category_and_type(cohort_vmt_share, cohort, breakdown, selection)


@step(grain="category, source type, road type", source=SOURCE, when=selects(*REFUELING_PROCESSES))
def category_fuel_share(cohort_fuel_share: Floats, cohort: Rows, breakdown: Breakdown, selection: Selection) -> Floats:
    return _by_category_and_type(cohort_fuel_share, cohort, breakdown, selection)


def _travel_total(travel: Travel, share: Floats, breakdown: Breakdown) -> Floats:
    """By category, road slot, day type and time slot. ``share`` is the travel's own, summed into the categories."""
    pattern = along(breakdown.roads_in_slot, "or->srodt") * along(breakdown.sum_hours(travel.pattern), "srdt->srodt")
    total = np.tensordot(share, pattern, 2)  # ksr,srodt->kodt
    if travel.metered is not None:
        metered = breakdown.sum_cohorts(breakdown.sum_hours(travel.metered))
        total += np.einsum("or,krdt->kodt", breakdown.roads_in_slot, metered)
    return total


@step(grain="the run's breakdown", source=SOURCE, cached=True)
def activity_labels(breakdown: Breakdown) -> Columns:
    return flatten("kodt", breakdown.labels(np.arange(breakdown.categories)))


@step(grain="the run's breakdown", source=SOURCE, when=lambda selection, _: not selection.is_lookup)
def activity_rows(
    miles: Travel,
    operating_hours: Travel,
    gallons: Travel | None,
    category_vmt_share: Floats,
    category_fuel_share: Floats | None,
    parked: Parked,
    idle_hours: Floats | None,
    cohort: Rows,
    population: Floats,
    activity_labels: Columns,
    breakdown: Breakdown,
    calendar: Calendar,
    selection: Selection,
    month_id: int,
) -> list[OutputRows]:
    """Miles, hours and gallons; and with the first month, the year's population. What a road slot lacks is NULL."""
    slot_is_parked = breakdown.roads_in_slot[:, OFF_NETWORK]
    has_parking = along(slot_is_parked > 0, "o->kodt")
    has_driving = along(np.einsum("or->o", breakdown.roads_in_slot) > slot_is_parked, "o->kodt")

    distance = (
        calendar.over_step(_travel_total(miles, category_vmt_share, breakdown)) / MILES_PER[selection.distance_units]
    )
    operating = calendar.over_step(_travel_total(operating_hours, category_vmt_share, breakdown))

    def off_network(by_age: Floats) -> Floats:
        total = breakdown.sum_cohorts(among_cohorts(calendar.over_step(breakdown.sum_hours(by_age)), cohort))
        return np.where(has_parking, along(total, "kdt->kodt"), np.nan)

    amounts = {
        "distance": np.where(has_driving, distance, np.nan),
        "hoursOperating": np.where(has_driving, operating, np.nan),
        "hoursParked": off_network(parked.hours),
    }
    if idle_hours is not None:
        amounts["hoursIdling"] = off_network(floored(idle_hours))
    if gallons is not None and category_fuel_share is not None:
        amounts["gallons"] = calendar.over_step(_travel_total(gallons, category_fuel_share, breakdown))
    parts = [
        OutputRows("results.activity", activity_labels | {name: values.ravel() for name, values in amounts.items()})
    ]

    if month_id == selection.months[0]:
        vehicles = breakdown.category_labels.columns | {"population": breakdown.sum_cohorts(population)}
        road = Road.OFF_NETWORK if breakdown.road_labels else None
        parts.append(OutputRows("results.activity", vehicles, {"roadTypeID": road, "monthID": None}))
    return parts
