"""A run of real dates in a report: its emissions under the temperature, and its worst days."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from evapdb.analysis.date_totals import DateTotals
from evapdb.analysis.study import Study
from evapdb.arrays import HOURS, Floats
from evapdb.exports.report.page import Page, Series
from evapdb.ids import pollutant_name
from evapdb.units import GRAMS_PER

#: Up to so many dates are drawn by the hour.
_MAX_BY_HOUR = 31
_WORST = 10


def _along_time(totals: DateTotals, days: list[int], values: dict[str, Floats], hours: list[int]) -> Series:
    """``values`` are by day and by one of these hours. A line breaks where the dates do."""
    midnights = [datetime.fromisoformat(totals.days["date"][day]) for day in days]
    breaks = [index for index in range(1, len(days)) if midnights[index] - midnights[index - 1] > timedelta(days=1)]
    times = [f"{midnight + timedelta(hours=hour):%Y-%m-%d %H:%M}" for midnight in midnights for hour in hours]
    places = [index * len(hours) for index in breaks]
    x = np.insert(np.array(times, dtype=object), places, [times[index] for index in places])
    return {name: (x, np.insert(value[days].ravel(), places, np.nan)) for name, value in values.items()}


def date_chart(page: Page, study: Study) -> str:
    """If the dates are run in several years, it is of the last. Returns its heading."""
    totals, run = study.date_totals, study.run
    days = list({text: day for day, text in enumerate(totals.days["date"])}.values())
    tons = dict(zip(totals.processes, np.moveaxis(totals.grams, 1, 0) / GRAMS_PER["ton"], strict=True))
    if by_hour := run.time_step == "hour" and len(days) <= _MAX_BY_HOUR:
        air = _along_time(totals, days, {"air": totals.air_f}, list(range(HOURS)))
        emitted = _along_time(totals, days, tons, [hour - 1 for hour in run.hours])
    else:
        air = _along_time(totals, days, {"high": totals.air_f.max(axis=1), "low": totals.air_f.min(axis=1)}, [0])
        emitted = _along_time(totals, days, {name: amounts.sum(axis=1) for name, amounts in tons.items()}, [0])
    of_year = f", with the vehicles of {run.years[-1]}" if len(days) < len(totals.days) else ""
    heading = f"Date by date in {study.place}{of_year}"
    page.text("h3", heading)
    mean = " (the counties' mean)" if len(study.scope.counties) > 1 else ""
    page.panels(
        f"dates-{run.id}",
        f"{pollutant_name(study.pollutant)} under the temperature{mean}, in local standard time",
        {"°F": air, f"US tons per {'hour' if by_hour else 'day'}": emitted},
    )
    return heading


def dates_section(page: Page, study: Study) -> None:
    date_chart(page, study)
    header, rows = study.date_totals.table(study.date_totals.worst(_WORST), "ton")
    page.text("h3", "The worst days")
    page.table(f"worst-{study.run.id}", pd.DataFrame(rows, columns=header))
