"""SMOKE reads an hourly FF10 file by the clock, and needs other files beside it."""

from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import pytest
from helpers import command, rows, same, save

import evapdb

HOURS = [f"hrval{hour}" for hour in range(24)]
PIMA, HARRIS = 4019, 48201  #: Arizona has no daylight saving


def export_hours(dates, counties=(PIMA, HARRIS)):
    """Run some dates, and return what the export printed."""
    weather = "".join(f"{county},{each},60,{80 + each.day % 7}\n" for county in counties for each in dates)
    evapdb.load(save("weather.csv", f"countyID,date,low (F),high (F)\n{weather}"))
    evapdb.run(dates=",".join(map(str, dates)), county=counties, source_type=21, fuel_type=1, process=12, pollutant=87)
    return command("export-ff10", "hours.csv", "--step", "hour")


def days(first, count):
    return [date.fromisoformat(first) + timedelta(days) for days in range(count)]


def read(path):
    return pd.read_csv(path, comment="#").set_index(["region_cd", "date"])[HOURS]


def standard_hours(county):
    query = (
        f"SELECT sum(tons) FROM datedEmissions WHERE countyID = {county} GROUP BY date, hourID ORDER BY date, hourID"
    )
    return [tons for (tons,) in rows(query)]


@pytest.mark.parametrize(
    ("first", "by_the_clock"),
    [
        ("2020-01-14", lambda hours: hours),
        ("2020-07-14", lambda hours: [0, *hours, *[0] * 23]),
        ("2020-03-07", lambda hours: [*hours[:24], 0, *hours[24:], *[0] * 23]),
        ("2020-10-31", lambda hours: [0, *hours[:23], *hours[24:]]),
        ("2006-03-18", lambda hours: hours),  # summer time then began in April
    ],
)
def test_hours_are_written_by_the_clock(db, first, by_the_clock):
    said = export_hours(days(first, 2))
    written = read("hours.csv")
    assert list(written.loc[PIMA].to_numpy().ravel()) == same(standard_hours(PIMA), 1e-9)
    assert list(written.loc[HARRIS].to_numpy().ravel()) == same(by_the_clock(standard_hours(HARRIS)), 1e-9)
    assert ("has no place for its 23:00" in said) == (first == "2020-10-31")


def test_the_files_that_smkinven_needs_come_with_it(db):
    export_hours(days("2020-07-14", 2))
    folder = Path("hours-smoke")
    marker, named = (folder / "files.lst").read_text().split()
    assert marker == "#LIST" and (folder / named).samefile("hours.csv")
    settings = set((folder / "settings.txt").read_text().splitlines())
    assert {"setenv BASE_YEAR 2020", "setenv HOUR_SPECIFIC_YN Y", "setenv SMKINVEN_MONTH 0"} <= settings
    annual = pd.read_csv(folder / "annual.csv", comment="#")
    assert annual["ann_value"].sum() == same(read("hours.csv").to_numpy().sum(), 1e-9)
    assert (folder / "invtable.txt").read_text().split()[:2] == ["VOC", "VOC"]


@pytest.mark.parametrize("name", ["july", "changes"])
def test_our_rows_and_empty_hours_are_those_of_files_that_smoke_placed_rightly(db, shared, name):
    samples = shared / "hand-offs" / "smoke" / "ff10"
    run = read(samples / f"{name}_hourly_as_written.csv").index
    export_hours([date.fromisoformat(str(each)) for each in run.unique("date")], tuple(run.unique("region_cd")))
    ours, theirs = read("hours.csv"), read(samples / f"{name}_hourly_clock_time.csv")
    assert list(ours.loc[HARRIS].index) == list(theirs.loc[HARRIS].index)
    assert (ours.sort_index() == 0).equals(theirs.sort_index() == 0)
