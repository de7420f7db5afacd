"""One day of one county: activity and rates side by side, by cohort."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evapdb.arrays import Floats, Ints, find
from evapdb.model.activity import Activity, activity_of
from evapdb.model.evap import Evap, evap_of
from evapdb.model.fuels import species_factors
from evapdb.model.refueling import Gallons, gallons_of, refueled, refueling_rates
from evapdb.model.selection import EVAP_PROCESSES, HOUR_IDS, REFUELING_PROCESSES
from evapdb.model.tables import Tables
from evapdb.rows import Rows


class Month:
    """Everything about a county's month that does not depend on the weather."""

    def __init__(self, tables: Tables, county: int, month: int) -> None:
        self.tables, self.selection, self.county, self.month = tables, tables.selection, county, month
        self.cohorts = tables["cohort"]
        self.source_type = find(self.selection.source_types, self.cohorts["sourceTypeID"])
        self.supply = tables["supply"].where(monthID=month)
        self.activity: Activity = activity_of(tables, month)

    def by_cohort(self, by_age: Floats) -> Floats:
        """Split an array by source type and age among the cohorts."""
        values: Floats = by_age[self.source_type, self.cohorts["ageID"]]
        values *= self.cohorts["burnShare"].reshape(-1, *[1] * (values.ndim - 1))
        return values

    @cached_property
    def miles(self) -> Floats:
        return self.by_cohort(self.activity.miles)

    @cached_property
    def operating(self) -> Floats:
        return self.by_cohort(self.activity.operating)

    @cached_property
    def parked(self) -> Floats:
        return self.by_cohort(self.activity.parked)

    @cached_property
    def gallons(self) -> Gallons:
        return gallons_of(self.tables, self.month, self.supply, self.miles)

    @cached_property
    def species(self) -> dict[int, Floats]:
        fuels = self.tables.of_vehicles("imCoverage")
        return {process: species_factors(fuels, self.month, process) for process in self.selection.processes}

    def emitters(self, process: int) -> Ints:
        """The cohorts that have a process."""
        if process in EVAP_PROCESSES:
            return self.tables.evaporating["cohortID"]
        return np.flatnonzero(refueled(self.tables, process))

    def weather(self) -> Rows:
        """The month's 24 hours."""
        return self.tables["zoneMonthHour"].where(monthID=self.month, hourID=HOUR_IDS)


@dataclass(frozen=True)
class Emitted:
    """Grams of THC from one process on one real day."""

    cohorts: Ints
    off_network: Floats  #: by mode, cohort, day type and hour
    on_roads: Floats  #: by cohort, road, day type and hour


class Day:
    """A month under one day's weather."""

    def __init__(self, month: Month, ambient_f: Floats) -> None:
        self.month, self.ambient_f = month, ambient_f

    @cached_property
    def evap(self) -> Evap | None:
        month = self.month
        wanted = month.selection.wants(*EVAP_PROCESSES) and len(month.tables.evaporating)
        return evap_of(month.tables, month.supply, self.ambient_f) if wanted else None

    @cached_property
    def per_gallon(self) -> dict[int, Floats]:
        month = self.month
        return (
            refueling_rates(month.tables, month.supply, self.ambient_f)
            if month.selection.wants(*REFUELING_PROCESSES)
            else {}
        )

    @cached_property
    def mode_hours(self) -> Floats:
        """Hours off the network by mode, evaporating cohort, day type and hour."""
        assert self.evap is not None
        month, count = self.month, len(self.month.tables.evaporating)
        hot, idling = self.evap.soaks.hot_share, month.activity.idling
        shares = np.array([hot * (1 - idling), (1 - hot) * (1 - idling), idling])
        hours: Floats = shares[:, month.source_type[:count]] * month.parked[:count]
        return hours

    def emitted(self, process: int) -> Emitted:
        """Activity times rates."""
        month, cohorts = self.month, self.month.emitters(process)
        count = len(cohorts)
        off_network = np.zeros((3, count, *month.parked.shape[1:]))
        if process in REFUELING_PROCESSES:
            grams = month.gallons.dispensed[cohorts] * self.per_gallon[process][cohorts, None, None]
            off_network[2] = grams[:, 0]
            return Emitted(cohorts, off_network, grams[:, 1:])
        if self.evap is None:
            return Emitted(cohorts, off_network, month.operating[:0])
        rates = self.evap.rates[process]
        off_network = self.mode_hours * rates.per_hour
        off_network *= off_network.sum(axis=0) > 0
        on_roads = month.operating[:count] * np.maximum(rates.per_hour[2], 0)[:, None]
        if rates.per_mile is not None:
            on_roads += month.miles[:count] * rates.per_mile[:, None, None, None]
        return Emitted(cohorts, off_network, on_roads)
