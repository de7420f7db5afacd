"""The gallons behind refueling's rates. The setting refuelingRates says where the fuel of starts and idling goes.

With ``distance`` it is counted with the miles, as in an inventory. With ``split`` it is a rate per vehicle, as SMOKE
has it. The total is the same.
"""

from dataclasses import replace

import numpy as np

from evapdb.arrays import Bools, Floats, along, ratio
from evapdb.calculators.activity import Travel
from evapdb.calculators.declare import selects, step
from evapdb.calculators.method import Settings
from evapdb.calculators.output.emissions import OFF_NETWORK
from evapdb.calculators.selection import Selection
from evapdb.ids import REFUELING_PROCESSES, ROAD_TYPES
from evapdb.rows import Rows

SOURCE = "evapdb's own, in place of MOVES's exhaust model"


def splits_refueling(selection: Selection, settings: Settings) -> bool:
    return selection.wants(*REFUELING_PROCESSES) and settings["refuelingRates"] == "split"


@step(grain="cohort, road type", source=SOURCE, when=splits_refueling, cached=True)
def off_network_share(cohort_economy: Rows, cohort: Rows) -> Floats:
    """The part of the gallons that are counted with a road's miles, but are burned off the network."""
    return cohort_economy.grid("offNetworkShare", cohortID=cohort["cohortID"], roadTypeID=ROAD_TYPES)


@step(grain="cohort, road type, day type, hour", source=SOURCE, when=selects(*REFUELING_PROCESSES))
def fuel_per_mile(
    gallons: Travel, miles: Travel, gallons_per_mile: Floats, off_network_share: Floats | None, is_metered: Bools
) -> Floats:
    """Metered gallons over miles where there are both, and otherwise from ``fuelEconomy``."""
    driven = miles.in_full()
    has_both = along(is_metered[miles.source_type], "cd->crdh") & (driven > 0)
    by_economy = gallons_per_mile if off_network_share is None else gallons_per_mile * (1 - off_network_share)
    return np.where(has_both, ratio(gallons.in_full(), driven), along(by_economy, "cr->crdh"))


@step(grain="cohort, day type, hour", source=SOURCE, when=splits_refueling)
def off_network_gallons(gallons: Travel, off_network_share: Floats) -> Floats:
    """Unless they are metered, they are assumed to follow the miles through the day."""
    with_miles = replace(gallons, share=gallons.share * off_network_share, metered=None).in_full()
    unmetered = np.einsum("crdh->cdh", with_miles)
    return unmetered if gallons.metered is None else unmetered + gallons.metered[:, OFF_NETWORK]
