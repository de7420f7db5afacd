"""A run of real dates, date by date: one pollutant's emissions beside the weather."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from evapdb.analysis.scope import Scope
from evapdb.analysis.totals import UNIT_NAMES, Table
from evapdb.arrays import Floats, group_ids, sum_by
from evapdb.ids import HOUR_IDS, PROCESS_NAMES, WEEKEND, pollutant_name
from evapdb.rows import Rows
from evapdb.sqltext import Connection, run_file
from evapdb.storage.runs import Run
from evapdb.units import GRAMS_PER


@dataclass(frozen=True)
class DateTotals:
    """A *day* is one of the run's dates in one of its years."""

    run: Run
    pollutant: int
    days: Rows  #: yearID, date and dayID
    processes: list[str]  #: their names, or one name for all if the run does not keep them apart
    grams: Floats  #: by day, process and time slot, which is each selected hour or the whole day
    air_f: Floats  #: by day and hour. For several counties it is their mean

    @property
    def daily(self) -> Floats:
        return self.grams.sum(axis=(1, 2))

    def worst(self, count: int) -> list[int]:
        """The days that emit most, from the worst down."""
        return np.argsort(-self.daily, kind="stable")[:count].tolist()

    def label(self, day: int) -> str:
        """Its date, with the year of its vehicles if the run has the date in several."""
        when, is_repeated = self.days["date"][day], len(set(self.days["date"])) < len(self.days)
        return f"{when} in {self.days['yearID'][day]}" if is_repeated else when

    def table(self, days: list[int], units: str, title: str = "") -> Table:
        amounts, apart = self.grams.sum(axis=2) / GRAMS_PER[units], len(self.processes) > 1
        header = [f"{pollutant_name(self.pollutant)} in {UNIT_NAMES[units]}{title}", "Day", "Low, °F", "High, °F"]
        rows: list[list[object]] = [
            [
                self.label(day),
                _day_name(self.days["date"][day], self.days["dayID"][day]),
                round(float(self.air_f[day].min()), 1),
                round(float(self.air_f[day].max()), 1),
                *amounts[day].tolist() * apart,
                float(amounts[day].sum()),
            ]
            for day in days
        ]
        return [*header, *self.processes * apart, "Total"], rows


def _day_name(text: str, day_type: int) -> str:
    name = f"{date.fromisoformat(text):%a}"
    return f"{name}, holiday" if day_type == WEEKEND and name not in ("Sat", "Sun") else name


def read_date_totals(con: Connection, run: Run, scope: Scope, pollutant: int) -> DateTotals:
    where = {"run": run.id, "counties": scope.counties}
    of_area = {
        "shares": list(scope.shares.values()),
        "pollutant": pollutant,
        "grams_per_unit": GRAMS_PER[run.mass_units],
    }
    rows = Rows(run_file(con, "runs/date_totals", **where, **of_area).fetchnumpy())
    first, day = group_ids(rows["yearID"], rows["date"])
    processes, process = np.unique(np.nan_to_num(rows["processID"]).astype(int), return_inverse=True)
    slots, slot = np.unique(np.nan_to_num(rows["hourID"]), return_inverse=True)
    days = rows.only("yearID", "date", "dayID").take(first)

    weather = Rows(run_file(con, "runs/date_weather", **where).fetchnumpy())
    dates = sorted(set(days["date"]))
    air_f = weather.grid("temperature", yearID=run.years, date=dates, hourID=HOUR_IDS)
    return DateTotals(
        run,
        pollutant,
        days,
        [PROCESS_NAMES.get(process, "all processes") for process in processes.tolist()],
        sum_by(rows["grams"], day, process, slot, shape=(len(days), len(processes), len(slots))),
        air_f[np.searchsorted(run.years, days["yearID"]), np.searchsorted(dates, days["date"].astype(str))],
    )
