"""One vehicle through time."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import command, rows, same, save

import evapdb
from evapdb.physics.weather import CYCLES_F

pytestmark = pytest.mark.usefixtures("db")
CAR = {"model_year": 1990, "year": 2011, "rvp": 9}
FLAGS = ("vehicle", "--model-year", 1990, "--year", 2011, "--rvp", 9)


def test_five_identical_days_give_the_canister_loads_of_moves2014():
    day = pd.DataFrame({"monthID": 7, "hourID": range(1, 25), "temperature": CYCLES_F["diurnal"]})
    evapdb.load(day, scenario="cycle")
    changes = ["rvp=9", "ethanol=10", "altitude=2500"]
    evapdb.run(
        scenario="cycle", method="moves2014", set=changes, source_type=21, model_year=1990, process=12, steps=True
    )
    loads = rows("SELECT Xn FROM canisterLoad WHERE fuelTypeID = 1 ORDER BY soakDayID")
    found = evapdb.vehicle_by_hour(cycle="diurnal", days=5, altitude=2500, **CAR)
    assert found.days["peakLoad"].tolist() == same(np.ravel(loads).tolist(), 1e-10)
    assert found.days["vented"].cumsum().searchsorted(2) + 1 == found.breakthrough_day
    assert f"breaks through on day {found.breakthrough_day}" in found.answer and "evapdb's own model" in found.notes[0]


def test_a_steady_temperature_vents_nothing_and_permeates_as_a_parked_fleet_does():
    steady = {"low": 85, "high": 85, **CAR}
    days = evapdb.vehicle_by_hour(days=2, leak=True, **steady).days
    assert not days[["generated", "vented", "hotSoak", "runningLoss"]].to_numpy().any()
    fleet = evapdb.vehicle(miles=0, method="moves2014", **steady).query("processID == 11 and pollutantID == 1")
    assert days["permeation"].tolist() == same(fleet["gramsPerDay"].tolist() * 2, 1e-9)


def test_its_own_tank_trips_fills_and_leak():
    own = {"cycle": "diurnal", "days": 3, "tank": 10, "fill": "20%", "canister": 30, **CAR, "model_year": 2005}
    parked = evapdb.vehicle_by_hour(**own)
    larger = evapdb.vehicle_by_hour(**own | {"tank": 20, "fill": 0.4}).days
    assert larger["generated"].tolist() == same((1.5 * parked.days["generated"]).tolist())
    assert "assumption" in parked.notes[1]

    log = save("log.csv", "day,start,end,fill\n2,6:30 PM,7:00 PM,60%\n9,08:00,09:00,\n")
    driven = evapdb.vehicle_by_hour(trips=log, leak=True, **own)
    assert driven.days["generated"].tolist() == same((parked.days["generated"] * [1, 1, 0.5]).tolist())
    assert driven.days["vented"][0] == same(0.524 * parked.days["generated"][0])
    assert driven.hours.loc[42, ["minutesDriven", "held", "runningLoss"]].tolist() == same([30, 0, 3.45 / 2])
    assert driven.hours["hotSoak"][43] == same(7.88) and driven.breakthrough_day is None
    assert "Ignored row 3 of log.csv" in driven.notes[-1]
    sums = driven.hours[["generated", "purged", "vented"]].sum()
    assert sums["generated"] == same(driven.hours["held"].iloc[-1] + sums["purged"] + sums["vented"])


def test_the_command_follows_a_file_of_weather_and_draws_it():
    weather = save("w.csv", "date,low (F),high (F)\n2011-07-01,75,105\n2011-07-02,80,110\n2011-07-04,80,110\n")
    assert "lacks hours of 2011-07-03" in command(*FLAGS, "--weather", weather, ok=False)
    log = save("log.csv", "start,end\n2011-07-02 23:50,2011-07-03 00:20\n")
    said = command(*FLAGS, "--weather", weather, "--repair", "fill-weather", "--trips", log, "--chart", "car.html")
    assert "breaks through on day 1, 2011-07-01" in said and "driven on 1 trip," in said
    assert "MOVES gives no such result" in Path("car.html").read_text("utf-8")
    assert command(*FLAGS, "--weather", weather, "--days", 2, "--csv").count("\n2,2011-07-02,") == 24


@pytest.mark.parametrize(
    ("log", "options", "message"),
    [
        ("", {"low": 70, "high": 90}, "one kind of weather"),
        ("", {"cycle": "hot"}, "no cycle named 'hot'"),
        ("", {"fill": "40"}, "fill= cannot be 40"),
        ("", {"source_type": 11, "canister": 20}, "no curve to scale"),
        ("start,end\n08:00,09:00\n08:30,10:00", {}, "row 3, column start: the trip starts before the one in row 2"),
        ("start,end\n09:00,08:00", {}, "row 2, column end: the trip ends before it starts"),
        ("start,end\n730,800", {}, "row 2, column start: write the time as 07:30"),
        ("start,end\n2011-07-01 08:00,2011-07-01 09:00", {}, "a cycle has no dates"),
        ("start,fill\n08:00,90", {}, "row 2, column fill: it is a share"),
    ],
)
def test_bad_input_is_refused(log, options, message):
    with pytest.raises(evapdb.EvapdbError, match=message):
        evapdb.vehicle_by_hour(**{"cycle": "diurnal", "trips": save("log.csv", log) if log else None, **CAR, **options})
