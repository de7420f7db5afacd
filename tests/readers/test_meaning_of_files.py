"""A load uses what the file says, or stops."""

import calendar

import openpyxl
import pytest
from helpers import command, refusal, rows, save, try_load
from hypothesis import given, settings
from hypothesis import strategies as st

from evapdb.county_names import counties
from evapdb.dates import parse_dates

VEHICLES = (
    "SELECT forCountyID, sourceTypeID, sourceTypePopulation FROM inputs.sourceTypeYear WHERE layer = 's' ORDER BY ALL"
)
RANGE = "SELECT monthID, round(min(temperature)), round(max(temperature)) FROM inputs.zoneMonthHour WHERE layer = 's' GROUP BY 1"
POPULATION, MILES = "year,sourceType,population\n2026,21,1500", "year,sourceType,VMT\n2026,21,1000"


@pytest.mark.parametrize(
    ("heading", "harris", "dallas"),
    [
        ("County FIPS Code", "48201", "48113"),
        ("STCOFIPS", "48201", "48113"),
        ("FIPS", '="48201"', '="48113"'),
        ("County Name", '"Harris, TX"', '"Dallas County, Texas"'),
        ("county", '"harris county, tx"', '"DALLAS, TX"'),
    ],
)
def test_a_column_of_counties_is_read_by_code_or_name(memory, folder, heading, harris, dallas):
    text = f"{heading},year,sourceType,population\n{harris},2026,21,5\n{dallas},2026,21,6"
    assert try_load(memory, save("a.csv", text), VEHICLES)[0] == [(48113, 21, 6), (48201, 21, 5)]


@settings(max_examples=10)
@given(
    st.sampled_from(sorted(counties())), st.integers(1, 12), st.sampled_from([calendar.month_abbr, calendar.month_name])
)
def test_names_of_counties_and_months_load_as_their_codes(memory, tmp_path_factory, county, month, names):
    file = save(
        tmp_path_factory.mktemp("names") / "a.csv",
        f'county,month,low,high\n"{counties()[county]}",{names[month]},50,70',
    )
    query = "SELECT DISTINCT zoneID // 10, monthID FROM inputs.zoneMonthHour WHERE layer = 's'"
    assert try_load(memory, file, query)[0] == [(county, month)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("year,sourceType,fuelType,population\n2026,21,1,75\n2026,21,5,75", "column fuelType"),
        ("year,sourceType,district,population\n2026,21,North,75\n2026,21,South,75", "column district"),
        ("year,month,sourceType,VMT\n2026,7,21,1300", "column month"),
        ("county,year,sourceType,population\nWashington,2026,21,5", "column county"),
        (f"Daily VMT\n{MILES}", "row 1 says 'Daily'"),
        (f"{MILES}\n\nNote: VMT is in thousands", "row 4 says 'thousands'"),
        ("year,sourceType,VMT,note\n2026,21,1000,in km", "row 2, column note, says 'km'"),
    ],
)
def test_what_would_be_misread_stops_the_load(memory, folder, text, said):
    assert said in refusal(memory, save("a.csv", text))


def test_a_unit_in_a_title_is_used_and_one_in_a_name_is_asked_about(memory, folder):
    weather = save("in_celsius.csv", "Temperatures in °C\nmonth,low,high\nJul,25,35")
    assert try_load(memory, weather, RANGE)[0] == [(7, 77, 95)]
    assert try_load(memory, save("a.csv", f"Vehicles (000s)\n{POPULATION}"), VEHICLES)[0] == [(0, 21, 1_500_000)]
    assert "write the heading as VMT (km)" in refusal(memory, save("vmt_km.csv", MILES))
    assert "Warning" not in try_load(memory, save("vmt_km.csv", MILES.replace("VMT", "VKT")))[1]

    book = openpyxl.Workbook()
    book.active.title = "Vehicles, thousands"
    book.active.append(["year", "sourceType", "population"]), book.active.append([2026, 21, 1500])
    book.save("a.xlsx")
    assert "its name says 'thousands'" in refusal(memory, "a.xlsx")


def test_a_flag_of_units_is_not_passed_over(memory, folder):
    hours = "".join(f"\n7,482010,{hour},30" for hour in range(1, 25))
    file = save("zoneMonthHour.csv", f"monthID,zoneID,hourID,temperature{hours}")
    assert "temperature (°C)" in refusal(memory, file, temperature_units="C")


def test_a_second_quantity_is_loaded_too(memory, folder):
    file = save("sourceTypeYear.csv", "year,sourceType,population,VMT\n2026,21,15,6000")
    both = "SELECT sourceTypePopulation, VMT FROM inputs.sourceTypeYear JOIN inputs.sourceTypeYearVMT USING (layer) WHERE layer = 's'"
    assert try_load(memory, file, both)[0] == [(15, 6000)]


def test_names_dashes_and_notes_are_read_as_people_mean_them(memory, folder):
    text = 'year,sourceType,population\n2026,Passenger Car,"1,500"\n2026,transit bus, -   \n\nNotes:\nFrom the registry'
    assert try_load(memory, save("a.csv", text), VEHICLES)[0] == [(0, 21, 1500), (0, 42, 0)]
    assert parse_dates(["7/14/2020"]) == parse_dates(["2020-07-14"])


def test_an_areas_share_is_a_number_or_a_percentage(db):
    assert "row 2, column share" in command(
        "area", "set", "a", "--file", save("a.csv", "countyID,share\n36071,n/a"), ok=False
    )
    command("area", "set", "a", "--file", save("a.csv", "countyID,percent\n36071,40"))
    assert rows("SELECT countyID, share FROM areaCounty WHERE areaName = 'a'") == [(36071, 0.4)]


def test_a_source_type_that_ff10_lacks_has_no_vehicles(memory, folder):
    file = save("vpop.csv", "#FF10_ACTIVITY\nUS,27009,,,,2201210100,,,VPOP,900,2020\n")
    found = try_load(memory, file, VEHICLES)[0]
    assert len(found) == 13 and [row for row in found if row[2]] == [(27009, 21, 900)]


def test_epas_placeholder_of_a_fuel_is_passed_over(memory, folder):
    header = "fuelRegionID,fuelYearID,monthGroupID,fuelFormulationID,marketShare,marketShareCV"
    file = save("fuelSupply.csv", f"{header}\n1,2020,7,10,1,0.5\n0,0,0,0,0,0")
    assert try_load(memory, file, "SELECT fuelFormulationID FROM inputs.fuelSupply WHERE layer = 's'")[0] == [(10,)]


@pytest.mark.parametrize(("name", "hours"), [("isd-fixed-width", 72), ("nsrdb-header", 24)])
def test_agencies_weather_is_read(memory, shared, name, hours):
    query = "SELECT count(*), min(temperature), max(temperature) FROM inputs.hourlyWeather WHERE layer = 's'"
    assert try_load(memory, shared / "faults" / "agencies" / name, query, county=17057)[0] == [(hours, 68, 86)]
