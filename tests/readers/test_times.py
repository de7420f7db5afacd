"""Dates, clock times and zones."""

from datetime import UTC, date, datetime, timedelta, timezone

import pytest
from helpers import refusal, save, try_load
from hypothesis import given
from hypothesis import strategies as st

from evapdb.readers.times import Moment, Style, parse_moment

TRIPS = "SELECT dayID, keyOnTime, keyOffTime FROM inputs.sampleVehicleTrip WHERE layer = 's' ORDER BY vehID, tripID"
MAY_13 = date(2024, 5, 13)


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("0730", Moment(None, 450)),
        ("7:30 a.m.", Moment(None, 450)),
        ("12:05\u202fAM", Moment(None, 5)),
        ("1 pm", Moment(None, 780)),
        ("7h30", Moment(None, 450)),
        ("2024-05-13T14:30:59.5Z", Moment(MAY_13, 870, UTC)),
        ("2024-05-13 14:30 -0700", Moment(MAY_13, 870, timezone(timedelta(hours=-7)))),
        ("Monday, May 13, 2024 7:30 PM", Moment(MAY_13, 1170)),
        ("13-May-24", Moment(MAY_13)),
        ("5/13/2024 0730", Moment(MAY_13, 450)),
        ("20240513", Moment(MAY_13)),
    ],
)
def test_forms(text, moment):
    assert parse_moment(text) == moment


@pytest.mark.parametrize("text", ["0790", "13:00 pm", "7.5", "2024-02-30", "07:30 EST", "soon"])
def test_what_is_no_time(text):
    with pytest.raises(ValueError):
        parse_moment(text)


@given(
    st.datetimes(datetime(1970, 1, 1), datetime(2060, 1, 1)),
    st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%m/%d/%Y %I:%M %p", "%d.%m.%Y %H:%M", "%d %b %Y %H%M", "%m/%d/%y %H:%M"]),
)
def test_any_moment_is_read_back(when, layout):
    style = Style(month_first=layout.startswith("%m"))
    assert parse_moment(when.strftime(layout), style) == Moment(when.date(), when.hour * 60 + when.minute)


@pytest.mark.parametrize(
    ("text", "options", "trips"),
    [
        ("vehicle,day,start,end\na,5,0730,0805\na,5,1215,1300", {}, [(5, 450, 485), (5, 735, 780)]),
        ("vehicle,day,start,end\na,5,450,485", {}, [(5, 450, 485)]),
        ("vehicle,day,keyOnTime,keyOffTime\na,5,450,500", {}, [(5, 450, 500)]),
        ("vehicle,day,keyOnTime,keyOffTime\na,5,0450,0500", {}, [(5, 290, 300)]),
        ("vehicle,day,start (hhmm),end (hhmm)\na,5,730,805", {}, [(5, 450, 485)]),
        ("vehicle,day,start,end\nVan\xa07,5,9:00,9:10\nVan 7,5,7:00,7:10", {}, [(5, 420, 430), (5, 540, 550)]),
        ("vehicle,start date,start time,end date,end time\na,2024-05-17,23:30,2024-05-18,00:10\na,2024-05-18,07:30,2024-05-18,08:00", {}, [(5, 1410, 1450), (2, 450, 480)]),
        ("vehicle,start,end\na,2024-05-13T14:30Z,2024-05-13T15:00Z", {"over": "example"}, [(5, 450, 480)]),
        ("vehicle,start (UTC),end (UTC)\na,2024-05-18 02:30,2024-05-18 03:00", {"time_zone": "America/New_York"}, [(5, 1350, 1380)]),
        ("vehicle,start,end\na,2024-11-03T01:50-04:00,2024-11-03T01:10-05:00\na,2024-11-03T01:20-05:00,2024-11-03T01:30-05:00", {}, [(2, 110, 130), (2, 140, 150)]),
        ("vehicle,year,month,day,start,end\na,2024,5,4,07:30,08:00", {}, [(2, 450, 480)]),
        ("vehicle,when,start,end\na,2024-05-18,07:30,08:00", {}, [(2, 450, 480)]),
        ("vehicle,date (UTC),start,end\na,2024-05-13,14:30,15:00", {"time_zone": "UTC-7"}, [(5, 450, 480)]),
        ("vehicle,start,end\na,2024-11-03T05:50Z,2024-11-03T06:10Z", {"time_zone": "America/New_York"}, [(2, 110, 130)]),
    ],
)  # fmt: skip
def test_trips(memory, folder, text, options, trips):
    assert try_load(memory, save("a.csv", text), TRIPS, **options)[0] == trips


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a,730,805", "row 2, column start: in '730' it is not clear whether this is a clock time or minutes"),
        ("a,2024-05-13T14:30Z,2024-05-13T15:00Z", "--time-zone America/Chicago"),
        ("a,2024-05-13T14:30Z,2024-05-13T15:00", "only one of the trip's times has a zone"),
    ],
)
def test_nothing_is_guessed(memory, folder, text, said):
    assert said in refusal(memory, save("a.csv", f"vehicle,start,end\n{text}"))


def test_a_zone_that_is_wrong_or_idle_says_so(memory, folder):
    save("a.csv", "vehicle,start,end\na,07:30,08:00")
    assert "'Mars/Olympus' is not a time zone" in refusal(memory, "a.csv", time_zone="Mars/Olympus")
    assert "--time-zone does nothing" in try_load(memory, "a.csv", time_zone="UTC-7")[1]
