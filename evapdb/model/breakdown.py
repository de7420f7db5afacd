"""Summing arrays to the breakdown that a run asks for, before any row is made."""

import numpy as np

from evapdb.arrays import HOURS, Floats, Ints, group_ids
from evapdb.model.day import Month
from evapdb.model.selection import VEHICLE_COLUMNS
from evapdb.rows import Columns


class Breakdown:
    """The output's vehicle categories and time steps, for one month."""

    def __init__(self, month: Month) -> None:
        self.selection = selection = month.selection
        kept = [name for name in VEHICLE_COLUMNS if name in selection.breakdown]
        first, self.category = group_ids(np.zeros(len(month.cohorts)), *(month.cohorts[name] for name in kept))
        self.labels: Columns = {name: month.cohorts[name][first] for name in kept}
        self.count = len(first)
        self.days_in_week = month.tables["dayOfAnyWeek"].grid("noOfRealDays", dayID=selection.days)
        self.days_in_month = (
            self.days_in_week * month.tables["monthOfAnyYear"].grid("noOfDays", monthID=[month.month]) / 7
        )
        self.hours = np.array(selection.hours) - 1

    def sum_cohorts(self, values: Floats, cohorts: Ints | None = None) -> Floats:
        """Sum the first axis, which is these cohorts, into every category."""
        category = self.category if cohorts is None else self.category[cohorts]
        total = np.zeros((self.count, *values.shape[1:]))
        if len(category):
            order = np.argsort(category, kind="stable")
            starts = np.flatnonzero(np.diff(category[order], prepend=-1))
            total[category[order][starts]] = np.add.reduceat(values[order], starts)
        return total

    def sum_hours(self, values: Floats) -> Floats:
        """Keep the selected hours of the last axis, summed unless the step is an hour."""
        if self.selection.step == "hour":
            return values[..., self.hours]
        chosen = np.bincount(self.hours, minlength=HOURS).astype(float)
        return (values.reshape(-1, HOURS) @ chosen).reshape(*values.shape[:-1], 1)

    def weigh_days(self, values: Floats) -> Floats:
        """Turn real days, on the last axis but one, into the run's time step."""
        if self.selection.step == "week":
            return values * self.days_in_week[:, None]
        if self.selection.step in ("month", "year"):
            total: Floats = (values * self.days_in_month[:, None]).sum(axis=-2, keepdims=True)
            return total
        return values

    def time_labels(self) -> Columns:
        """Labels for the last two axes."""
        step = self.selection.step
        days = {} if step in ("month", "year") else {"dayID": np.array(self.selection.days)[:, None]}
        return days | ({"hourID": self.hours + 1} if step == "hour" else {})

    def vehicle_labels(self, trailing_axes: int, which: Ints | slice = slice(None)) -> Columns:
        """Labels for a category axis that has this many axes after it."""
        return {name: values[which].reshape(-1, *[1] * trailing_axes) for name, values in self.labels.items()}
