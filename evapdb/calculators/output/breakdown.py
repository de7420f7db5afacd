"""The breakdown that a run asks for, and the sums that lead to it. They are taken before any row is made."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import Floats, Ints, along, group_ids
from evapdb.calculators.declare import step
from evapdb.calculators.selection import Selection
from evapdb.ids import ROAD_TYPES, VEHICLE_COLUMNS
from evapdb.rows import Columns, Rows

#: Columns for ``flatten``: each with its axes.
Labels = dict[str, tuple[str, ArrayLike]]


@dataclass(frozen=True)
class Part:
    """Rows for an output table. The writer adds the run, county, year and month."""

    table: str
    columns: Columns
    constants: Mapping[str, int | str | None] = field(default_factory=dict)  #: columns that are the same in every row

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))


@dataclass(frozen=True)
class Breakdown:
    """Cohorts are summed into *categories*, road types into *road slots* and hours into *time slots*."""

    category: Ints  #: by cohort
    category_labels: Rows  #: by category; its columns are those that are kept apart
    categories: int
    roads_in_slot: Floats  #: by road slot and road type: 1 or 0
    road_labels: Labels
    hours_in_slot: Ints  #: by time slot: its hours
    hour_labels: Labels

    def vehicle_labels(self, categories: Ints | slice = slice(None)) -> Labels:
        return {name: ("k", values[categories]) for name, values in self.category_labels.columns.items()}

    def sum_cohorts(self, values: Floats, cohorts: Ints | slice = slice(None)) -> Floats:
        """Sum the first axis, which is these cohorts, into every category."""
        category = self.category[cohorts]
        total = np.zeros((self.categories, *values.shape[1:]))
        if len(category):
            order = np.argsort(category, kind="stable")
            present, starts = np.unique(category[order], return_index=True)
            total[present] = np.add.reduceat(values[order], starts)
        return total

    def in_slots(self, by_hour: Floats) -> Floats:
        """Split the last axis, the hour, into the time slot and the hour within it. Unselected hours are left out."""
        return by_hour.take(self.hours_in_slot, axis=-1)

    def sum_hours(self, by_hour: Floats) -> Floats:
        """Sum the last axis into time slots."""
        return np.einsum("...th->...t", self.in_slots(by_hour))


@step(grain="category; road slot; time slot", source="The selection", cached=True)
def breakdown(selection: Selection, cohort: Rows) -> Breakdown:
    kept = [name for name in VEHICLE_COLUMNS if name in selection.breakdown]
    first, category = group_ids(np.zeros(len(cohort)), *(cohort[name] for name in kept))

    each_road = np.equal.outer(selection.roads, ROAD_TYPES).astype(float)
    by_road = "roadTypeID" in selection.breakdown
    hours = np.array(selection.hours) - 1
    by_hour = selection.step == "hour"
    return Breakdown(
        category=category,
        category_labels=cohort.only(*kept).take(first),
        categories=len(first),
        roads_in_slot=each_road if by_road else each_road.sum(axis=0, keepdims=True),
        road_labels={"roadTypeID": ("o", selection.roads)} if by_road else {},
        hours_in_slot=along(hours, "t->th" if by_hour else "h->th"),
        hour_labels={"hourID": ("t", selection.hours)} if by_hour else {},
    )


@dataclass(frozen=True)
class Calendar:
    """The days that each day type stands for. Each array is by day type."""

    day_types: tuple[int, ...]
    days_in_week: Floats
    days_in_month: Floats
    days_in_step: Floats
    sums_days: bool  #: the time step is a month or more

    @property
    def day_labels(self) -> Labels:
        return {} if self.sums_days else {"dayID": ("d", self.day_types)}

    def over_step(self, per_real_day: Floats) -> Floats:
        """Turn one real day into the run's time step. The last axes are day type and time slot."""
        weighed = per_real_day * along(self.days_in_step, "d->dt")
        return weighed.sum(axis=-2, keepdims=True) if self.sums_days else weighed


@step(grain="day type", source="MOVES5, whose months are weeks of 5 weekdays and 2 weekend days")
def calendar(selection: Selection, dayOfAnyWeek: Rows, monthOfAnyYear: Rows, month_id: int) -> Calendar:
    in_week = dayOfAnyWeek.grid("noOfRealDays", dayID=selection.days)
    in_month = in_week * monthOfAnyYear.grid("noOfDays", monthID=[month_id]) / 7
    in_step = {"week": in_week, "month": in_month, "year": in_month}.get(selection.step, np.ones(len(in_week)))
    return Calendar(selection.days, in_week, in_month, in_step, sums_days=selection.step in ("month", "year"))


@step(grain="day type", source="The calendar")
def calendar_rows(calendar: Calendar) -> list[Part]:
    days = {
        "dayID": np.array(calendar.day_types),
        "daysInWeek": calendar.days_in_week,
        "daysInMonth": calendar.days_in_month,
    }
    return [Part("results.runCalendar", days)]
