"""A fleet on real dates."""

import csv
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import command, output, problems, rows, same, save, value

import evapdb
from evapdb.calculators import cold_soak
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.model.date_sequence import DateSequence
from evapdb.dates import parse_dates
from evapdb.inputs.saved import SavedInputs
from evapdb.physics.weather import hourly_temperature_f
from evapdb.storage.runs import read_run

pytestmark = pytest.mark.usefixtures("db")
CARS = {"source_type": 21, "pollutant": 1}
WEEK = "2011-07-11:2011-07-17"


def day_f(high):
    return hourly_temperature_f(np.array([78.0]), np.array([float(high)]))[0]


def load_days(first, highs, **options):
    """A day for each high, for the example county. None is a day with no weather."""
    frames = [
        pd.DataFrame(
            {"date": str(date.fromisoformat(first) + timedelta(at)), "hourID": range(1, 25), "temperature": day_f(high)}
        )
        for at, high in enumerate(highs)
        if high
    ]
    return evapdb.load(pd.concat(frames), **{"county": 4013} | options)


def load_mean_day(high):
    evapdb.load(pd.DataFrame({"monthID": 7, "hourID": range(1, 25), "temperature": day_f(high)}), scenario="mean")


def hours_of(run, where="true", view="datedEmissions"):
    query = f"SELECT dayID, hourID, processID, sourceTypeID, avg(grams) FROM {view} WHERE MOVESRunID = {run} AND {where} GROUP BY ALL"
    return {row[:-1]: row[-1] for row in rows(query)}


def by_date(run, where="true"):
    query = f"SELECT date::VARCHAR, fsum(grams) FROM datedEmissions WHERE MOVESRunID = {run} AND {where} GROUP BY 1"
    return dict(rows(query))


def test_a_month_of_identical_days_is_the_monthly_run():
    load_days("2011-07-01", [104] * 31)
    load_mean_day(104)
    dated, monthly = evapdb.run(dates="2011-07", **CARS), evapdb.run(scenario="mean", step="hour", **CARS)
    expected = hours_of(monthly, view="emissions")
    for day in ("07-01", "07-02", "07-29"):
        found = hours_of(dated, f"date = '2011-{day}'")
        assert len(found) == 5 * 24 and found == same({key: expected[key] for key in found}, 1e-10)
    assert list(dated.table("datedEmissions")) == [*monthly.table("emissions"), "date"]
    assert output(dated) == same(output(monthly), 1e-10)
    totals = f"SELECT bool_and(isComplete), sum(grams) FROM monthlyEmissions WHERE MOVESRunID = {dated}"
    assert rows(totals) == [(True, same(sum(by_date(dated).values()), 1e-10))]
    assert rows(f"SELECT dayID, daysInMonth FROM results.runCalendar WHERE MOVESRunID = {dated} ORDER BY 1") == [
        (2, 10),
        (5, 21),
    ]


def test_a_date_rests_on_its_own_weather_and_the_four_days_before():
    load_days("2011-07-06", [100, 118, 118, 118, 118, 100, 90, 95, 85, 110, 88, 92])
    load_mean_day(100)
    longer, alone = evapdb.run(dates="2011-07-06:2011-07-17", **CARS), evapdb.run(dates=date(2011, 7, 11), **CARS)
    assert hours_of(alone) == hours_of(longer, "date = '2011-07-11'")
    uncarried = evapdb.run(dates="2011-07-11", set="carry=off", **CARS)
    monthly = evapdb.run(scenario="mean", step="hour", day=5, **CARS)
    assert hours_of(uncarried) == same(hours_of(monthly, view="emissions"), 1e-10)

    (after_heat,), (after_like_days,) = (by_date(run, "processID = 12").values() for run in (alone, uncarried))
    assert after_heat > 1.01 * after_like_days
    assert by_date(alone, "processID <> 12") == same(by_date(uncarried, "processID <> 12"))
    assert (
        "before 2011-07-06 to 2011-07-09. To load the canisters, the earliest whole day is repeated" in longer.summary
    )
    assert "is repeated" not in alone.summary


def test_canisters_are_loaded_by_the_plain_rule():
    load_days("2011-07-06", [118, None, 90, 117, 101, 100])
    run_id = evapdb.run(dates="2011-07-08:2011-07-11", process=12, **CARS)
    with evapdb.connect() as database:
        run = read_run(database.con, run_id)
        dates = DateSequence(
            CountyModel.of(SavedInputs(database.con, run).of(2011, [4013])[0].tables, run.selection, 4013, 2011)
        )
    days = [day for _, day in dates.days(7)]
    tanks, vapor = days[0][cold_soak.tanks].distinct, [day[cold_soak.vapor_in_day] for day in days]
    for parked in range(1, 6):
        load = 0
        for grams in [vapor[0], *vapor[:3]][5 - parked :]:  # the 7th has no weather, so the 8th is repeated
            load = (1 - tanks["backPurgeFactor"]) * np.minimum(load + grams, tanks["averageCanisterCapacity"])
        assert days[3][cold_soak.canisters].peak_load[parked - 1] == same(load + vapor[3])


def test_day_types_follow_the_calendar_and_the_holidays():
    load_days("2011-07-01", [100] * 5)
    evapdb.load(save("fair.csv", "Date,Holiday Name\n5 Jul 2011,County fair\n"), scenario="fair")
    run = evapdb.run(
        dates="2011-07-01:2011-07-05", scenario=["federal-holidays", "fair"], step="day", process=19, **CARS
    )
    assert [each for _, each in rows("SELECT DISTINCT date, dayID FROM datedEmissions ORDER BY 1")] == [5, 2, 2, 2, 2]
    assert "Mon, holiday" in run.summary and not value("SELECT bool_or(isComplete) FROM monthlyEmissions")
    assert "None of the dates is a weekday" in problems("error", dates="2011-07-02", day=5, **CARS)
    days = "01-01 01-18 02-15 05-31 06-18 07-05 09-06 10-11 11-11 11-25 12-24 12-31"
    assert (
        value(
            "SELECT string_agg(strftime(date, '%m-%d'), ' ' ORDER BY date) FROM inputs.holiday WHERE year(date) = 2021"
        )
        == days
    )


def test_dates_cross_a_new_year_take_a_leap_day_and_serve_another_year():
    load_days("2019-12-30", [80] * 62, county=None)
    harris = CARS | {"county": 48201, "process": 11}
    run = evapdb.run(dates="2019-12-31:2020-01-01,2020-02-28:2020-02-29", step="year", **harris)
    assert rows("SELECT DISTINCT yearID, monthID, date::VARCHAR, dayID FROM datedEmissions ORDER BY ALL") == [
        (2019, 12, "2019-12-31", 5), (2020, 1, "2020-01-01", 5), (2020, 2, "2020-02-28", 5), (2020, 2, "2020-02-29", 2)
    ]  # fmt: skip
    assert rows("SELECT yearID, isComplete, grams FROM yearlyEmissions ORDER BY 1") == [
        (year, False, same(sum(by_date(run, f"yearID = {year}").values()))) for year in (2019, 2020)
    ]
    assert value("SELECT count(*) FROM movesActivityOutput WHERE activityTypeID = 6") == 2
    later = evapdb.run(dates="2020-02-29", year=2035, **harris)
    assert "with the vehicles of 2035" in later.summary and by_date(later)["2020-02-29"] < by_date(run)["2020-02-29"]
    assert "The worst day is" in evapdb.report(runs=run).read_text("utf-8")


def test_a_long_gap_is_an_error_for_its_dates_unless_it_is_repaired():
    load_days("2011-07-11", [100, None, 110])
    evapdb.load(save("part.csv", "date,hourID,temperature\n2011-07-14,1,80\n"), county=4013)
    said = problems("error", dates="2011-07-11:2011-07-14", **CARS)
    assert "no weather for 2011-07-12" in said and "2011-07-14 lacks hours 2-24" in said and "fill-weather" in said
    assert not problems("error", dates="2011-07-11,2011-07-13", **CARS)
    run = evapdb.run(dates="2011-07-12", repair="fill-weather", **CARS)
    assert "fill-weather took 24 hours of 2011-07-12" in run.summary
    used = run.inputs("hourlyWeather").query("basis == 'repaired'")
    assert used["temperature"].tolist() == pytest.approx(day_f(105))
    assert "no weather for 2011-09-01" in problems("error", dates="2011-09-01", repair="fill-weather", **CARS)


def test_the_notes_count_estimates_and_days_that_peak_at_night():
    evapdb.load(save("a.csv", "date,low (F),high (F)\n2011-07-11,80,100\n"), county=4013)
    evapdb.load(
        pd.DataFrame({"date": "2011-07-12", "hourID": range(1, 25), "temperature": range(104, 80, -1)}), county=4013
    )
    said = problems("note", dates="2011-07-11:2011-07-12", **CARS)
    assert "24 of the dates' hours are estimates" in said and "at night on 1 of the 2 dates: 2011-07-12" in said


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"dates": "14 July"}, "such as 2020-07-14"),
        ({"dates": "2011-02-29"}, "cannot be '2011-02-29'"),
        ({"dates": "2011-07-20:2011-07-14"}, "earlier date first"),
        ({"dates": WEEK, "month": 8}, "None of the dates is in month 8"),
        ({"dates": WEEK, "rates": True}, "Rate tables have no dates"),
        ({"dates": WEEK}, "evapdb load FILE"),
    ],
)
def test_a_run_that_cannot_be_made_says_why(options, message):
    with pytest.raises(evapdb.EvapdbError, match=message):
        evapdb.run(**CARS | options)
    assert len(parse_dates(["2020", "2020-02"])) == 366


def test_dates_are_changed_compared_and_explained():
    load_days("2011-07-29", [100, 104, 108, 102])
    load_mean_day(104)
    run = evapdb.run(dates="2011-07-29:2011-08-01", **CARS)
    found = evapdb.compare(run, set=["temperature+=5 where month=8", "rvp-=1"], by="date", units="g").differences
    assert dict(zip(found["date"].dt.strftime("%Y-%m-%d"), found["a"], strict=True)) == same(by_date(run))
    assert (found["weather"] > 0).tolist() == [False, False, False, True] and (found["fuel"] < 0).all()
    assert (found["weather"] + found["fuel"]).tolist() == same(found["difference"].tolist(), 1e-9)

    mixed = evapdb.compare(evapdb.run(scenario="mean", **CARS), run).differences
    assert mixed["weather"].tolist() == pytest.approx(mixed["difference"].tolist()) and mixed["difference"].any()

    told = evapdb.explain(run, date="2011-07-31", hour=12, process=12)
    assert told.steps["value"].iloc[[0, -1]].tolist() == same(
        [day_f(108)[11], hours_of(run, "date = '2011-07-31'")[2, 12, 12, 21]], 1e-9
    )
    assert "has no dates" in command("explain", 3, "--date", "2011-07-31", ok=False)


def test_many_counties_resume_repeat_and_are_summed():
    load_days("2020-06-29", [95, 99, 90, 97], county="10001,10003")
    state = CARS | {"county": "10001,10003", "dates": "2020-06-30:2020-07-02", "process": 12}
    whole = evapdb.run(**state)

    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt, match="1 of 4 county-months"):
        patch.setattr("evapdb.runs.engine.batch_size", lambda *_: 1)
        evapdb.run(progress=interrupt, geography="state", **state)
    assert not by_date(2)
    assert by_date(evapdb.run(resume=True, workers=2)) == same(by_date(whole))
    assert rows("SELECT DISTINCT stateID, countyID FROM datedEmissions WHERE MOVESRunID = 2") == [(10, None)]
    evapdb.delete_scenario("weather")
    assert by_date(evapdb.run(repeat=whole)) == same(by_date(whole))


def ff10(path):
    lines = Path(path).read_text().splitlines()
    return lines[0], list(csv.reader(line for line in lines if not line.startswith("#")))[1:]


def test_dates_are_written_for_smoke_for_moves_and_for_people():
    load_days("2011-07-11", [100, 112, 104])
    run = evapdb.run(dates="2011-07-11:2011-07-13", by="SCC", units="kg", **CARS)
    tons = {day: grams / 907185 for day, grams in by_date(run).items()}

    assert "are written as 0" in command("export-ff10", "day.csv", "--step", "day")
    header, lines = ff10("day.csv")
    assert header == "#FORMAT FF10_DAILY_ONROAD" and {(len(each), each[1], each[12]) for each in lines} == {
        (46, "04013", "7")
    }
    by_day = np.array([each[13:45] for each in lines], dtype=float).sum(axis=0)
    assert by_day.tolist() == same([sum(tons.values()), *[0] * 10, *map(tons.get, sorted(tons)), *[0] * 18], 1e-9)

    evapdb.export_ff10("hour.csv", step="hour")
    header, lines = ff10("hour.csv")
    (line,) = (each for each in lines if (each[7], each[12]) == ("2201210112", "20110712"))
    hours = rows("SELECT tons FROM datedEmissions WHERE SCC = '2201210112' AND date = '2011-07-12' ORDER BY hourID")
    assert header == "#FORMAT FF10_HOURLY_ONROAD" and len(line) == 39
    assert list(map(float, line[13:38])) == same([np.sum(hours), *np.ravel(hours)], 1e-9)

    assert "The worst day is 2011-07-12" in evapdb.report().read_text("utf-8")
    air, *processes = run.charts()["dates"].data
    assert list(air.y[24:48]) == pytest.approx(day_f(112)) and sum(sum(each.y) for each in processes) == same(
        sum(tons.values())
    )
    evapdb.export("study.xlsx", run=run, study=True)
    assert tons["2011-07-12"] == same(
        pd.read_excel("study.xlsx", "Date", header=None, engine="openpyxl").iloc[-2, -1], 1e-9
    )
    evapdb.export("moves", run=run, for_moves=True, fuel_region=1470011000)
    assert pd.read_csv("moves/zoneMonthHour.csv")["temperature"].tolist() == pytest.approx(day_f(316 / 3))
