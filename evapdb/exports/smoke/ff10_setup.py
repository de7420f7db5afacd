"""What SMOKE needs for an FF10 file of days or hours: its dates of summer time, a list file, INVTABLE and settings."""

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime, time, timedelta
from functools import cache

from evapdb.errors import EvapdbError
from evapdb.exports.smoke.setup import as_text, invtable_row
from evapdb.inputs.saved import surviving
from evapdb.readers.times import time_zone
from evapdb.sqltext import Connection, column, run_file
from evapdb.storage.layers import DEFAULT_LAYERS, lineage
from evapdb.storage.runs import Run

ANNUAL_FILE, SETTINGS_FILE = "annual.csv", "settings.txt"
#: By time step: SMOKE's name for the list of such files, and its switch for them.
_NAMES = {"day": ("ARDAY", "DAY_SPECIFIC_YN"), "hour": ("ARHOUR", "HOUR_SPECIFIC_YN")}


def _settings(step: str, dates: Sequence[date]) -> list[str]:
    lines = [
        "# SMOKE's settings for these files. Set FF10_DIR to this folder, with a slash at its end.",
        "# files.lst names the file from this folder, so that both can be moved to SMOKE's computer together.",
        "cd $FF10_DIR",
        "setenv SMK_SOURCE A",
        f"setenv BASE_YEAR {dates[0].year}",
        "# The annual file lists the sources. It holds only the run's dates, so model no others from it.",
        f"setenv ARINV ${{FF10_DIR}}{ANNUAL_FILE}",
        "setenv INVTABLE ${FF10_DIR}invtable.txt",
        *(f"setenv {switch} {'Y' if other_step == step else 'N'}" for other_step, (_, switch) in _NAMES.items()),
        f"setenv {_NAMES[step][0]} ${{FF10_DIR}}files.lst",
    ]
    if any((day.month, day.day) == (2, 29) for day in dates):
        lines += [
            "# With SMKINVEN_MONTH 0, SMOKE ignores 29 February. So run it once for each month.",
            f"setenv SMKINVEN_MONTH {dates[0].month}",
        ]
    else:
        lines.append("setenv SMKINVEN_MONTH 0")
    if step == "hour":
        lines.append("# Smkinven also needs your SCCDESC and ORISDESC. COSTCY must mark counties with no summer time.")
    return lines


def dated_setup_files(file: str, step: str, dates: Sequence[date], pollutants: Mapping[str, str]) -> dict[str, str]:
    """The text of each file, by its name. ``pollutants`` has the name of each, by its code in the file."""
    rows = (invtable_row(re.sub(r"^[\d,-]+|\W", "", name).upper(), code) for code, name in pollutants.items())
    return {
        "files.lst": as_text(["#LIST", f"../{file}"]),
        "invtable.txt": as_text(rows),
        SETTINGS_FILE: as_text(_settings(step, dates)),
    }


_DAY = timedelta(days=1)


def summer_dates(con: Connection, run: Run) -> dict[int, set[date]]:
    """By county: those among the run's dates and the day after each."""
    layers = [layer.name for layer in (*DEFAULT_LAYERS, *lineage(con, surviving(con, run.scenarios), "scenario"))]
    dates = {*run.real_dates, *(day + _DAY for day in run.real_dates)}

    @cache
    def in_zone(name: str) -> set[date]:
        return {day for day in dates if datetime.combine(day, time(12), time_zone(name)).dst()}

    result = {}
    for county in run.counties:
        zones = column(run_file(con, "load/time_zones", layers=layers, county=county))
        if not any(zones):
            raise EvapdbError(f"SMOKE reads hours by the clock. Load a county table with the timeZone of {county}.")
        result[county] = in_zone(zones[0])
    return result


def last_summer_dates(summer: Collection[date], dates: Collection[date]) -> set[date]:
    """Those of ``dates`` after which the clocks go back."""
    return {day for day in dates if day in summer and day + _DAY not in summer}
