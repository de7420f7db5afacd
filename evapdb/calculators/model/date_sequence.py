"""One county-month of real dates. Each is the model's usual day, under its own weather and of its own type."""

from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from evapdb.arrays import Floats
from evapdb.calculators import cold_soak
from evapdb.calculators.day_types import carries_canister, day_type_of_date, days_before, whole_days
from evapdb.calculators.method import settings
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.output import breakdown, inventory
from evapdb.calculators.output.breakdown import OutputRows
from evapdb.calculators.output.inventory import DayGrams

DATED = "results.datedOutput"


def _of_days(model: CountyModel, day_types: Sequence[int], **more: object) -> CountyModel:
    selection = replace(model.selection, days=tuple(day_types), **more)  # type: ignore[arg-type]
    return model.given(selection=selection, day_types=selection.days)


class DateSequence:
    """The dates of one county and year."""

    def __init__(self, model: CountyModel) -> None:
        self.model, self.weather, self.by_month = model, model[whole_days], model[day_type_of_date]
        step = "hour" if model.selection.step == "hour" else "day"
        self._of_type = {day: _of_days(model, [day], step=step, dates=()) for day in model.selection.days}

    def days(self, month_id: int) -> Iterator[tuple[date, CountyModel]]:
        """The model of each of a month's dates. The days before them have that month's fuel, as in MOVES."""
        of_type = {day_type: model.given(month_id=month_id) for day_type, model in self._of_type.items()}
        carries = carries_canister(self.model.selection, self.model[settings])
        vapor: dict[date, Floats] = {}
        for today, day_type in self.by_month[month_id].items():
            month = of_type[day_type]
            day = month.given(ambient_f=self.weather[today])
            if carries:
                vapor[today], before = day[cold_soak.vapor_in_day], days_before(today, self.weather)
                for earlier in set(before) - vapor.keys():
                    vapor[earlier] = month.given(ambient_f=self.weather[earlier])[cold_soak.vapor_in_day]
                loads = cold_soak.morning_loads(day[cold_soak.tanks], [vapor[earlier] for earlier in before])
                day = day.given(canisters_before=loads)
            yield today, day

    def on(self, wanted: date) -> CountyModel:
        return next(day for day_date, day in self.days(wanted.month) if day_date == wanted)

    def _calendar_rows(self, month: CountyModel, month_id: int) -> list[OutputRows]:
        dates = [day.date for day in month.selection.dates if (day.year, day.month) == (month.year, month_id)]
        is_whole = bool(dates) and len(dates) == monthrange(dates[0].year, dates[0].month)[1]
        return [replace(part, constants={"isPartOfMonth": not is_whole}) for part in month[breakdown.calendar_rows]]

    def rows(self, month_id: int) -> list[OutputRows]:
        """Each date's rows; and those of a run of mean days, in which a day type has the mean of its dates."""
        parts = self._calendar_rows(self.model.given(month_id=month_id), month_id)
        by_type: dict[int, list[DayGrams]] = defaultdict(list)
        for today, day in self.days(month_id):
            grams, units = day[inventory.day_grams], day.selection.mass_units
            by_type[day.selection.days[0]].append(grams)
            parts += inventory.block_rows(DATED, day[inventory.blocks], grams.by_block, units, date=str(today))
        if not by_type:
            return parts
        day_types, months = sorted(by_type), tuple(month for month, dates in self.by_month.items() if dates)
        month = _of_days(self.model, day_types, months=months).given(month_id=month_id)
        mean = _mean_by_type([by_type[day_type] for day_type in day_types])
        parts += inventory.inventory_rows(
            mean, month[inventory.blocks], month[inventory.total_labels], month[breakdown.calendar], month.selection
        )
        return parts + month[inventory.activity_rows]


def _mean_by_type(by_type: Sequence[Sequence[DayGrams]]) -> DayGrams:
    """From the dates of each day type, to one array with all the types on its axis d."""
    by_block = [
        np.concatenate([np.mean([day.by_block[block] for day in days], axis=0) for days in by_type], axis=-2)
        for block in range(len(by_type[0][0].by_block))
    ]
    return DayGrams(by_block, np.hstack([np.mean([day.totals for day in days], axis=0) for days in by_type]))
