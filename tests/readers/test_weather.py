"""Weather as people download it."""

import gzip
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import SHARED, command, refusal, rows, save, try_load
from hypothesis import given, settings
from hypothesis import strategies as st

import evapdb
from evapdb.physics.weather import across_short_gaps, from_nearest_days

pytestmark = pytest.mark.usefixtures("folder")
HARRIS = 48201  # UTC-6
HOURS = "SELECT date, hourID, temperature FROM inputs.hourlyWeather ORDER BY ALL"
START = datetime(2020, 7, 13)
#: Two days of local standard time, in which no two hours are alike.
TIMES = [START + timedelta(hours=at) for at in range(48)]
CELSIUS = [round(22 + at / 5, 1) for at in range(48)]
EXPECTED = [(time.date(), time.hour + 1, pytest.approx(c * 1.8 + 32)) for time, c in zip(TIMES, CELSIUS, strict=True)]


def table(header, row, ahead=0, minute=0):
    """A file of those days, on a clock that is so many hours ahead."""
    stamps = (time + timedelta(hours=ahead, minutes=minute) for time in TIMES)
    return "\n".join([*filter(None, [header]), *map(row, stamps, CELSIUS)]) + "\n"


def loaded(memory, text, name="w.csv", county=HARRIS, **options):
    return try_load(memory, save(name, text), HOURS, county=county, **options)


def refused(memory, text, **options):
    return refusal(memory, save("w.csv", text), **{"county": HARRIS} | options)


SAMPLES = [
    ("lcd_v1_atlanta_2020.csv", 13063, "2020-02-06", 51, 72, "0 of 504 hours"),
    ("lcd_v2_lincoln_2023.csv", 31109, "2023-02-02", 3.92, 33.98, "0 of 504 hours"),
    ("isd_central_park_2025.csv", 36061, "2025-06-02", 53.06, 69.98, "10 of 360 hours are missing, 8 of them because"),
    ("isd_lite_hill_afb_2014.txt", 49011, "2014-07-22", 66.92, 95, "15 of 744 hours are missing: 5 filled"),
    (
        "iem_asos_jfk_2020.csv",
        36081,
        "2020-07-20",
        77,
        95,
        "3 of 744 hours are missing: 2 taken from another report in the hour and 1 filled",
    ),
    ("open_meteo_F_2024.csv", 34017, "2024-07-16", 72.5, 95, "0 of 744 hours"),
    ("open_meteo_C_2025.csv", 34017, "2025-09-06", 65.84, 86.18, "0 of 720 hours"),
    ("aermet_los_angeles_2010.sfc", 6037, "2010-08-17", 69.17, 90.95, "52 of 744 hours"),
    ("epw_chicago_tmy3_july.epw", 17031, "1986-07-15", 66.02, 89.96, "0 of 744 hours"),
    ("ghcnd_death_valley_2021.csv", 6027, "2021-05-31", 88, 115, "1 of 31 days"),
    ("meteostat_daily_dallas_2024.csv", 48113, "2024-07-15", 78.8, 98.6, "0 of 31 days"),
]


@pytest.mark.parametrize(
    ("name", "county", "day", "low", "high", "missing"), SAMPLES, ids=[each[0] for each in SAMPLES]
)
def test_each_real_file_gives_its_low_high_and_missing_hours(memory, shared, name, county, day, low, high, missing):
    Path(f"{name}.gz").write_bytes(gzip.compress((SHARED / "weather-files" / name).read_bytes(), 1))
    query = f"SELECT count(*), min(temperature), max(temperature) FROM inputs.hourlyWeather WHERE date = '{day}'"
    units = "F" if name.startswith("ghcnd") else None
    (found,), said = try_load(memory, f"{name}.gz", query, county=county, temperature_units=units)
    assert found == pytest.approx((24, low, high))
    assert f" {missing}" in said and "Warning" not in said


AQS = "State Code,County Code,Site Num,Parameter Code,POC,Date Local,Time Local,Sample Measurement,Units of Measure,Qualifier"
FORMATS = {
    "LCD version 2": table("STATION,DATE,REPORT_TYPE,HourlyDryBulbTemperature", lambda t, c: f"USW00012960,{t:%Y-%m-%dT%H:%M:%S},FM-15,{c}", 0, 53),
    "ISD": table("STATION,DATE,REPORT_TYPE,TMP", lambda t, c: f'72243012960,{t:%Y-%m-%dT%H:%M:%S},FM-15,"{round(c * 10):+05},5"', 6, 53),
    "ISD-Lite": table("", lambda t, c: f"{t:%Y %m %d %H} {round(c * 10):5} 100 10156 330 26 0 -9999 -9999", 6),
    "GHCNh": table("Station_ID|Year|Month|Day|Hour|Minute|temperature|temperature_Quality_Code|temperature_Report_Type|temperature_Source_Code", lambda t, c: f"USW00012960|{t:%Y|%m|%d|%H|%M}|{c}|5|FM15-METAR|343", 6, 53),
    "Iowa Mesonet ASOS": table("#DEBUG: Format Typ -> tdf\nstation\tvalid\ttmpc\tmetar", lambda t, c: f"IAH\t{t:%Y-%m-%d %H:%M}\t{c}\tKIAH {t + timedelta(hours=5):%d%H%M}Z", 1, 53),
    "Open-Meteo": table("latitude,longitude,elevation,utc_offset_seconds,timezone\n29.8,-95.4,12,-18000,America/Chicago\n\ntime,temperature_2m (°C)", lambda t, c: f"{t:%Y-%m-%dT%H:%M},{c}", 1) + "\ntime,temperature_2m_max (°C)\n2020-07-13,40\n",
    "Meteostat": table("year,month,day,hour,temp,temp_source,rhum,wspd", lambda t, c: f"{t.year},{t.month},{t.day},{t.hour},{c},metar,50,3", 6),
    "EPA AQS": table(AQS, lambda t, c: f"48,201,1039,62101,1,{t:%Y-%m-%d,%H:%M},{c * 1.8 + 32:.2f},Degrees Fahrenheit,") + "01,073,0023,62101,1,2020-07-13,00:00,50,Degrees Fahrenheit,\n",
    "AERMET": table("  29.98N  95.36W  UA_ID: 3937  SF_ID: 12960  OS_ID:  VERSION: 21112", lambda t, c: f"{t:%y %m %d %j} {t.hour + 1} {'0.0 ' * 13}{c + 273.15:.2f} 2.0 0"),
    "EPW": table("LOCATION,Houston,TX,USA,TMY3,722430,30,-95,-6,29\nDESIGN CONDITIONS,0\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31", lambda t, c: f"{t.year},{t.month},{t.day},{t.hour + 1},0,?9,{c},20,80"),
    "TMY3": table('722430,"HOUSTON",PA,-6.0,30.0,-95.4,29\nDate (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),Dry-bulb (C),Dry-bulb source', lambda t, c: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,0,{c},A"),
}  # fmt: skip


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_has_its_own_unit_and_clock(memory, name):
    found, said = loaded(memory, FORMATS[name])
    assert found == EXPECTED
    assert f"is read as {name}." in said and "Warning" not in said


PLAIN = [
    (table("time (LST),temperature (°C)", lambda t, c: f"{t},{c}"), {}),
    (table("Timestamp;Temp", lambda t, c: f"{t:%d.%m.%Y %H:%M};{c}".replace(str(c), str(c).replace(".", ",")), 6), {"time_zone": "UTC", "temperature_units": "C"}),
    (table("date,time,air temp C", lambda t, c: f"{t:%m/%d/%Y,%I:%M %p},{c}", 1), {"time_zone": "America/Chicago"}),
    (table("datetime,temp", lambda t, c: f"{t:%Y-%m-%dT%H:%M}-04:00,{c} °C", 2), {}),
    (table("time_utc,temperature,units", lambda t, c: f"{t},{c + 273.15:.2f},K", 6), {}),
    (table("date,hour,temp (C)", lambda t, c: f"{t:%Y-%m-%d},{t.hour},{c}"), {"time_zone": "UTC-6"}),
    (table("date,hour (LST),temp (C)", lambda t, c: f"{t:%Y%m%d},{t.hour + 1},{c}"), {}),
    (table("date,time (CDT),temp (C)", lambda t, c: f"{t:%Y-%m-%d},{t.hour * 100},{c}", 1), {}),
    (table("countyID,date,hourID,temperature", lambda t, c: f"48201,{t:%Y-%m-%d},{t.hour + 1},{c * 1.8 + 32}"), {}),
    (table("datetime (LST),time_utc,temp (C),min,max", lambda t, c: f"{t},{t + timedelta(hours=6):%H:%M},{c},0,50"), {}),
    (table("time (LST),temp (C)", lambda t, c: f"{t - timedelta(seconds=0.001 * (t.hour % 2))},{c}"), {}),
]  # fmt: skip


@pytest.mark.parametrize(("text", "options"), PLAIN, ids=[text.partition("\n")[0] for text, _ in PLAIN])
def test_a_plain_table_is_read_however_it_is_laid_out(memory, text, options):
    assert loaded(memory, text, **options)[0] == EXPECTED


def test_a_frame_and_a_workbook_are_read_too(memory):
    frame = pd.DataFrame({"time": pd.to_datetime(TIMES).tz_localize("Etc/GMT+6"), "temp (C)": CELSIUS})
    assert try_load(memory, frame[::-1], HOURS, county=HARRIS)[0] == EXPECTED
    frame.assign(time=TIMES).to_excel("w.xlsx", index=False)
    assert try_load(memory, "w.xlsx", HOURS, county=HARRIS, time_zone="UTC-6")[0] == EXPECTED


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (
            "time,temp (F)\n2020-07-13 01:00,80",
            {},
            "Give --time-zone with UTC-6 for local standard time, America/Chicago",
        ),
        ("station,valid,tmpf\nIAH,2020-07-13 01:53,80", {}, "does not say which clock"),
        ("time (LST),temp\n2020-07-13 01:00,80", {}, "column temp: the file does not say its unit"),
        ("STATION,DATE,TMAX,TMIN\nUSC1,2020-07-13,99,80", {}, "Give --temperature-units"),
        ("time (LST),temp (F)\n2020-07-13 01:00,80", {"temperature_units": "C"}, "the file says F"),
        ("time (UTC),temp (F)\n2020-07-13 01:00,80", {"county": None}, "its place's zone is not known"),
        ("time (LST),temp (F)\n2020-07-13 01:00,-9999", {}, "row 2, column temp (F): '-9999' is -9999 °F"),
        ("time (LST),temp (F)\n2020-07-13 01:00,warm", {}, "row 2, column temp (F): 'warm' cannot be read"),
        ("time (LST),temp (F)\n2020-07-13 01:00,80,5", {}, "row 2: there are more values"),
        ("time (LST),temp (F)\n07/08/2020 01:00,80", {}, "not clear which is the month"),
        ("time (LST),temp (F)\n44025.04,80", {}, "row 2, column time (LST): '44025.04' cannot be read"),
        ("date,temp (F)\n2020-07-13,80", {}, "the dates have no times"),
        ("date,hour (LST),temp (F)\n2020-07-13,3,80", {}, "whether the hours run from 0 or from 1"),
        ("date,hourID,temperature\n2020-07-13,0,80", {}, "must all run from 1 to 24"),
        ("time (LST),temp (F)\n2020-07-13 01:00,80\n2020-07-13 01:00,81", {}, "rows 2 and 3"),
        ("time,temp (F)\n2020-07-13 01:00Z,80\n2020-07-13 02:00,81", {}, "row 3, column of the time: only some"),
        ("time,temp (F)\n2020-03-08 02:00,50", {"time_zone": "America/Chicago"}, "give --time-zone UTC-6"),
        ("date,low (F),high (F)\n2020-07-13,90,80", {}, "row 2, column low (F): the low is above the high"),
        ("station,valid,tmpf\nIAH,2020-07-13 01:53,80\nHOU,2020-07-13 01:53,81", {}, "--station: IAH, HOU"),
        ("monthID,low,high\n7,70,90", {"county": "48201,48157"}, "only a record of weather serves several"),
    ],
)
def test_what_could_be_misread_is_refused(memory, text, options, message):
    assert message in refused(memory, text, **options)


def test_the_hour_that_comes_twice_is_two_hours(memory):
    text = "time,temp (F)\n" + "".join(f"2020-11-01 {hour:02}:00,{50 + at}\n" for at, hour in enumerate((0, 1, 1, 2)))
    found, _ = loaded(memory, text, time_zone="America/Chicago")
    assert found == [(date(2020, 10, 31), 24, 50), *((date(2020, 11, 1), hour, 50 + hour) for hour in (1, 2, 3))]


def test_flags_summaries_and_specials_give_way_to_routine_reports(memory):
    reports = [
        "00:20:00,FM-16,99",
        "00:53:00,FM-15,70",
        "01:53:00,FM-15,120s",
        "02:53:00,FM-15,74",
        "03:10:00,FM-16,75",
        "23:59:00,SOD  ,60",
    ]
    text = "STATION,DATE,REPORT_TYPE,HourlyDryBulbTemperature\n" + "".join(
        f"72243012960,2020-07-13T{each}\n" for each in reports
    )
    found, said = loaded(memory, text + "72244012918,2020-07-13T00:53:00,FM-15,50\n", station="72243012960")
    assert [row[1:] for row in found] == [(1, 70), (2, 72), (3, 74), (4, 75)]
    assert "22 of 24 hours are missing, 1 of them because they are flagged: 1 taken from another" in said
    failed = FORMATS["GHCNh"].replace("|22.2|5|FM15-METAR|343", "|99|5|FM15-METAR|223")
    assert loaded(memory, failed)[0] == EXPECTED
    assert loaded(memory, FORMATS["GHCNh"].replace("|22.2|5|", "|45|s|"))[0] == EXPECTED
    for validated in ("V", "1V"):
        assert loaded(memory, FORMATS["EPA AQS"].replace("Fahrenheit,", f"Fahrenheit,{validated}"))[0] == EXPECTED


def test_gaps_of_three_hours_are_filled_and_longer_ones_are_left(memory):
    header, *lines = PLAIN[0][0].splitlines()
    found, said = loaded(memory, "\n".join([header, *lines[:5], *lines[8:30], *lines[34:]]))
    assert found == EXPECTED[:30] + EXPECTED[34:]
    assert "7 of 48 hours are missing: 3 filled in across gaps of up to 3 hours and 4 left empty" in said
    assert "A run of 2020-07-14 needs those hours" in said


@settings(max_examples=40)
@given(st.lists(st.none() | st.floats(-40, 120), min_size=1, max_size=30))
def test_filling_keeps_what_is_known_and_stays_within_it(values):
    hourly = np.array(values, dtype=float)
    known = ~np.isnan(hourly)
    for filled in (across_short_gaps(hourly, 3), from_nearest_days(hourly.reshape(-1, 1), 7).ravel()):
        assert filled[known].tolist() == hourly[known].tolist()
        added = filled[~known & ~np.isnan(filled)]
        assert all(hourly[known].min() - 1e-9 <= each <= hourly[known].max() + 1e-9 for each in added)


def test_a_wrong_clock_or_unit_is_remarked_on(memory):
    times = pd.date_range("2020-01-01", periods=240, freq="h")
    text = pd.DataFrame({"time": times, "temp": 40 - 6 * np.cos((times.hour - 9) / 12 * np.pi)}).to_csv(index=False)
    _, said = loaded(memory, text, time_zone="UTC-6", temperature_units="C")
    assert "warmest at 21:00 local standard time" in said and "January averages 104 °F" in said
    assert "Warning" not in loaded(memory, text, time_zone="UTC", temperature_units="F")[1]


def test_one_station_serves_counties_in_two_zones_and_gives_mean_days(memory):
    query = "SELECT countyID, min(hourID) FILTER (date = '2020-07-13') FROM inputs.hourlyWeather GROUP BY 1 ORDER BY 1"
    assert try_load(memory, save("w.csv", FORMATS["ISD"]), query, county="48201,13121")[0] == [(13121, 2), (48201, 1)]
    query = "SELECT zoneID, monthID, hourID, temperature FROM inputs.zoneMonthHour WHERE layer = 's' ORDER BY ALL"
    found, said = try_load(memory, "w.csv", query, county=HARRIS, table="zoneMonthHour")
    assert found == [(482010, 7, hour + 1, pytest.approx((CELSIUS[hour] + 2.4) * 1.8 + 32)) for hour in range(24)]
    assert "rests on only 2 whole dates" in said


def test_the_rows_of_a_sorted_frame_keep_their_own_numbers(memory):
    frame = pd.DataFrame({"monthID": [1, 7, 4], "low": [10, 70, 40], "high": [20, 90, 60]}).sort_values("low")
    query = "SELECT monthID, min(temperature) FROM inputs.zoneMonthHour WHERE layer = 's' GROUP BY 1 ORDER BY 1"
    assert try_load(memory, frame, query)[0] == [(1, 10), (4, 40), (7, 70)]


def test_raw_weather_beside_a_countys_tables_does_not_stop_their_load(memory):
    save("county/raw.csv", "time,temp\n2020-07-13 01:00,80\n")
    save("county/holiday.csv", "date,holidayName\n")
    save("county/weather.csv", "monthID,low,high\n7,70,90\n")
    _, said = try_load(memory, "county")
    assert "Loaded  zoneMonthHour" in said and "raw.csv: column temp: the file does not say its unit" in said


def test_a_table_of_months_may_carry_a_date(memory):
    found, _ = try_load(
        memory,
        save("m.csv", "date,month,low,high\n2020-07-01,7,70,90\n"),
        "SELECT count(*) FROM inputs.zoneMonthHour WHERE layer = 's'",
    )
    assert found == [(24,)]


def test_weather_needs_no_scenario_and_is_exported_as_it_is_loaded(db):
    assert "--dates" in command("load", save("w.csv", "date,low (F),high (F)\n7/13/2020,70,90\n"), "--county", HARRIS)
    assert "with --scenario" in command("load", save("m.csv", "monthID,low,high\n7,70,90\n"), ok=False)
    evapdb.export("out.csv", scenario="weather")
    evapdb.load("out.csv", scenario="again")
    first, again = (
        rows(f"SELECT * EXCLUDE (scenario) FROM hourlyWeather WHERE scenario = '{each}' ORDER BY ALL")
        for each in ("weather", "again")
    )
    assert first == again and len(first) == 24 and first[5] == (HARRIS, date(2020, 7, 13), 6, 70, "spread")
