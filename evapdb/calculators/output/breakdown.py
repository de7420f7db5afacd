"""The breakdown that a run asks for, and the sums that lead to it. They are taken before any row is made."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from evapdb.arrays import HOURS, Floats, Ints, along, group_ids, runs_of
from evapdb.calculators.declare import step
from evapdb.calculators.refueling import emitting_cohorts
from evapdb.calculators.selection import Selection
from evapdb.ids import ROAD_TYPES, VEHICLE_COLUMNS
from evapdb.rows import Columns, Rows

#: Columns for ``flatten``: each with its axes.
Labels = dict[str, tuple[str, ArrayLike]]
#: With more runs of cohorts than this, a loop over them is slower than making every product.
_MAX_RUNS = 40


@dataclass(frozen=True)
class OutputRows:
    """Rows for an output table. The writer adds the run, county, year and month."""

    table: str
    columns: Columns
    constants: Mapping[str, Any] = field(default_factory=dict)  #: columns that are the same in every row
    texts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  #: for a column of places in a list of texts

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))


class CohortSum:
    """Sums some cohorts into their categories."""

    def __init__(self, category: Ints, categories: int) -> None:
        self.categories = categories
        self.order = np.argsort(category, kind="stable") if (np.diff(category) < 0).any() else None
        self.present, self.starts = np.unique(np.sort(category), return_index=True)
        self.runs = list(islice(runs_of(category), _MAX_RUNS + 1))  #: of neighbours that share a category

    def __call__(self, values: Floats, axis: Literal[0, -1]) -> Floats:
        """This axis is the cohorts, and becomes every category."""
        shape = list(values.shape)
        shape[axis] = self.categories
        total = np.zeros(shape)
        if len(self.starts):
            in_order = values if self.order is None else values.take(self.order, axis)
            total[self.present if axis == 0 else (..., self.present)] = np.add.reduceat(in_order, self.starts, axis)
        return total

    def weighed(self, weights: Floats, values: Floats) -> Floats:
        """``weights`` are by pollutant and cohort, and the first axis of ``values`` is the cohort.

        Gives the sums of their products by pollutant, category and the other axes. Where the categories are few, the
        products are never made.
        """
        flat = values.reshape(len(values), math.prod(values.shape[1:]))
        if len(self.runs) > _MAX_RUNS:
            total = along(self(along(weights, "pc->pxc") * np.ascontiguousarray(flat.T), -1), "pxk->pkx")
        else:
            by_category = np.zeros((self.categories, len(weights), flat.shape[1]))
            for category, own in self.runs:
                by_category[category] += weights[:, own].dot(flat[own])
            total = along(by_category, "kpx->pkx")
        return total.reshape(len(weights), self.categories, *values.shape[1:])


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
    day_labels: Labels  #: none, if the time step is a month or more

    @property
    def slots(self) -> int:
        return len(self.hours_in_slot)

    def vehicle_labels(self, categories: Ints | slice = slice(None)) -> Labels:
        return {name: ("k", values[categories]) for name, values in self.category_labels.columns.items()}

    def labels(self, categories: Ints) -> Labels:
        """Those of these categories, and of every road slot, day type and time slot."""
        return self.vehicle_labels(categories) | self.road_labels | self.day_labels | self.hour_labels

    def sum_of(self, cohorts: Ints) -> CohortSum:
        return CohortSum(self.category[cohorts], self.categories)

    @cached_property
    def _sum_of_all(self) -> CohortSum:
        return CohortSum(self.category, self.categories)

    def sum_cohorts(self, values: Floats) -> Floats:
        """Sum the first axis, which is every cohort, into the categories."""
        return self._sum_of_all(values, 0)

    def in_slots(self, by_hour: Floats) -> Floats:
        """Split the last axis, the hour, into the time slot and the hour within it. Unselected hours are left out."""
        if self.hours_in_slot.size == HOURS:
            return by_hour.reshape(*by_hour.shape[:-1], *self.hours_in_slot.shape)
        return by_hour.take(self.hours_in_slot, axis=-1)

    def sum_hours(self, by_hour: Floats) -> Floats:
        """Sum the last axis into time slots."""
        return np.einsum("...th->...t", self.in_slots(by_hour))

    def sum_products(self, first: Floats, second: Floats) -> Floats:
        """The same for the product of two arrays, whose hours are summed as they are multiplied."""
        if self.hours_in_slot.shape == (HOURS, 1):
            return first * second
        return np.einsum("...th,...th->...t", self.in_slots(first), self.in_slots(second))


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
        day_labels={} if selection.sums_days else {"dayID": ("d", selection.days)},
    )


@dataclass(frozen=True)
class Calendar:
    """The days that each day type stands for. Each array is by day type."""

    day_types: tuple[int, ...]
    days_in_week: Floats
    days_in_month: Floats
    days_in_step: Floats
    sums_days: bool  #: the time step is a month or more

    def over_step(self, per_real_day: Floats) -> Floats:
        """Turn one real day into the run's time step. The last axes are day type and time slot."""
        weighed = per_real_day * along(self.days_in_step, "d->dt")
        return weighed.sum(axis=-2, keepdims=True) if self.sums_days else weighed


@step(grain="day type", source="MOVES5, whose months are weeks of 5 weekdays and 2 weekend days", cached=True)
def calendar(
    selection: Selection, dayOfAnyWeek: Rows, monthOfAnyYear: Rows, date_counts: Rows | None, month_id: int
) -> Calendar:
    """In a run of dates, a month is those of its dates that are run."""
    in_week = dayOfAnyWeek.grid("noOfRealDays", dayID=selection.days)
    in_month = in_week * monthOfAnyYear.grid("noOfDays", monthID=[month_id]) / 7
    if date_counts is not None:
        in_month = date_counts.grid("dates", dayID=selection.days)
    in_step = {"week": in_week, "month": in_month, "year": in_month}.get(selection.step, np.ones(len(in_week)))
    return Calendar(selection.days, in_week, in_month, in_step, selection.sums_days)


@step(grain="day type", source="The calendar")
def calendar_rows(calendar: Calendar) -> list[OutputRows]:
    days = {
        "dayID": np.array(calendar.day_types),
        "daysInWeek": calendar.days_in_week,
        "daysInMonth": calendar.days_in_month,
    }
    return [OutputRows("results.runCalendar", days)]


@step(grain="process", source="The selection", cached=True)
def process_sums(
    cohort: Rows, refueling_control: Rows | None, breakdown: Breakdown, selection: Selection
) -> dict[int, CohortSum]:
    """The sum over the cohorts that have each process."""
    emitting = {process: emitting_cohorts(process, cohort, refueling_control) for process in selection.processes}
    return {process: breakdown.sum_of(cohorts["cohortID"]) for process, cohorts in emitting.items()}
