"""Lookups, and the files that SMOKE reads."""

import shutil
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
from helpers import command, refusal, rows, same, save, try_load, value
from hypothesis import given
from hypothesis import strategies as st

import evapdb
from evapdb.exports.smoke.columns import columns_in
from evapdb.exports.smoke.setup import references
from evapdb.readers.smoke_references import read_mcxref, read_mfmref
from evapdb.runs.profiles import grid_fault, grid_over

KEY = "dayID, hourID, pollutantID, processID, sourceTypeID, fuelTypeID"
GASOLINE_CARS = ("--source-type", 21, "--fuel-type", 1, "--temperatures", 80)


@pytest.fixture(scope="module")
def lookup(template, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lookup")
    db = shutil.copy(template, folder / "evap.duckdb")
    evapdb.lookup("40:100:30", [(60, 90), (30, 90), (30, 60), (60, 60)], db=db, source_type=(21, 62))
    evapdb.export_smoke(folder / "smoke", db=db)
    return folder


def read_as_smoke(folder, table):
    """The number of bins, the pollutants' names, and the rows: found through the list file, and read by position."""
    fips, month, name = (folder / f"mrclist_{table}_evapdb.txt").read_text().split()
    assert (int(fips), month, name) == (4013, "7", f"{table}_smoke_evapdb_4013_7.csv")
    first, header, *lines = (line.split(",") for line in (folder / name).read_text().splitlines())
    assert (first[0].split()[0], header[0]) == ("NUM_TEMP_BIN", "MOVESScenarioID")
    assert all(len(line) == len(header) and min(map(float, line[8:])) >= 0 for line in lines)
    return int(first[0].split()[1]), header[8:], lines


def sccs(roads, codes):
    return [
        f"22{fuel:02}{kind}{road:02}{code}"
        for fuel, kind, road, code in product((1, 2, 3, 5, 9), (21, 62), roads, codes)
    ]


def test_smoke_finds_every_bin_hour_and_day_in_its_order(lookup):
    bins, pollutants, lines = read_as_smoke(lookup / "smoke", "rateperdistance")
    assert bins == 3
    assert {"TOG", "THC_INV", "TOG_INV", "VOC_INV"} <= set(pollutants)
    assert [(line[6], line[4], int(line[5])) for line in lines] == list(
        product(("40", "70", "100"), sccs((2, 3, 4, 5), (62, 72)), range(1, 17))
    )
    stored = (
        "SELECT sum(ratePerDistance) FROM ratePerDistance WHERE temperature = 70 AND SCC IN ('2201210511', "
        "'2201210512', '2201210513') AND avgSpeedBinID = 4 AND pollutantID = 86"
    )
    (line,) = (line for line in lines if line[4:7] == ["2201210572", "4", "70"])
    assert float(line[8 + pollutants.index("TOG")]) == same(rows(stored, lookup / "evap.duckdb")[0][0], 1e-9)

    for table, slot, slots in (
        ("ratepervehicle", 7, ("40", "70", "100")),
        ("rateperprofile", 0, [f"RP_4013_2011_7_prof{each}" for each in (1, 2, 3, 4)]),
    ):
        bins, _, lines = read_as_smoke(lookup / "smoke", table)
        assert (bins, {line[5] for line in lines}) == (len(slots), {"4013"})
        assert [(line[slot], line[3], line[6], int(line[4])) for line in lines] == list(
            product(slots, "25", sccs([1], [72] if slot == 0 else [62, 72]), range(1, 25))
        )


def test_a_lookup_equals_rates_runs_of_the_same_weather(lookup, db):
    for low, high, table, label in (
        (70, 70, "ratePerVehicle", "RV_4013_2011_7_T70"),
        (60, 90, "ratePerProfile", "RP_4013_2011_7_prof1"),
    ):
        evapdb.load(save("weather.csv", f"monthID,zoneID,low,high\n7,40130,{low},{high}"), scenario="s")
        run = evapdb.run(
            rates=True, scenario="s", source_type=(21, 62), road_type=1, pollutant="all", set="refuelingRates=split"
        )
        query = f"SELECT ratePerVehicle FROM {table} WHERE {{}} ORDER BY {KEY}"
        assert rows(query.format(f"MOVESRunID = {run}")) == rows(
            query.format(f"MOVESScenarioID = '{label}'"), lookup / "evap.duckdb"
        )


def test_our_rates_are_added_into_an_exhaust_table(lookup, tmp_path):
    db, exhaust = lookup / "evap.duckdb", tmp_path / "exhaust.csv"
    assert "same SCC" in str(evapdb.export_smoke(tmp_path / "plain", db=db))
    header = (
        "NUM_TEMP_BIN 1\nHUMIDITY_ADJUSTED_NOX "
        "N\nMOVESScenarioID,yearID,monthID,FIPS,agg_scc,avgSpeedBinID,temperature,relHumidity,NOX,TOG,EVP_NHTOG\n"
    )
    exhaust.write_text(header + "".join(f"RD_x,2011,7,4013,2201210572,{at},70.0,30,0.5,2,0\n" for at in range(1, 17)))
    evapdb.export_smoke(tmp_path / "sum", add_to=exhaust, db=db)
    summed = tmp_path / "sum" / "rateperdistance_smoke_evapdb_4013_7.csv"
    assert summed.read_text().startswith(header)
    lines = [line.split(",") for line in summed.read_text().splitlines()[3:]]
    _, names, ours = read_as_smoke(lookup / "smoke", "rateperdistance")
    tog = [float(line[8 + names.index("TOG")]) for line in ours if line[6] == "70" and line[4].startswith("22012105")]
    assert [(line[4], float(line[8])) for line in lines] == [("2201210562", 0)] * 16 + [("2201210572", 0.5)] * 16
    assert [float(line[9]) for line in lines] == same([each + 2 * (at >= 16) for at, each in enumerate(tog)], 1e-9)
    with pytest.raises(evapdb.EvapdbError, match="count twice"):
        evapdb.export_smoke(tmp_path / "twice", add_to=summed, db=db)
    assert not list((tmp_path / "twice").glob("*"))


def test_each_gram_of_tog_is_in_nonhaptog_or_a_toxic_and_is_speciated_once(lookup):
    for kind, activity in (("rateperdistance", "VMT"), ("ratepervehicle", "VPOP"), ("rateperprofile", "VPOP")):
        table = pd.read_csv(lookup / "smoke" / f"{kind}_smoke_evapdb_4013_7.csv", skiprows=1)
        assert list(table.NONHAPTOG + table.BENZENE_INV) == same(list(table.TOG_INV), 1e-8)
        assert list(table.EPM_NHTOG + table.EVP_NHTOG + table.RFL_NHTOG) == same(list(table.NONHAPTOG), 1e-8)
        assert list(table.BENZENE * 78.11) == same(list(table.BENZENE_INV), 1e-8)
        assert (table.RFL_NHTOG[table.agg_scc == 2201210162] > 0).all() and table.BENZENE.max() > 0
        listed = (lookup / "smoke" / f"meproc_{kind}_evapdb.txt").read_text().split()
        assert listed == [activity, "THC_INV", "BENZENE_INV", "NMOG", "TOG_INV", "VOC_INV", "NONHAPTOG"]


def test_a_folder_has_the_rows_that_spcmat_and_smkinven_need(lookup):
    def lines(name):
        return (lookup / "smoke" / name).read_text().splitlines()

    _, *pollutants = lines("meproc_ratepervehicle_evapdb.txt")[0].split()
    kept = {line[:16].strip() for line in lines("invtable_evapdb.txt") if line[41] == "Y"}
    assert kept == {*pollutants, "VMT", "SPEED", "VPOP"}
    profiles = {line.split()[1] for line in lines("gspro_evapdb.txt") if line[0] != "#"}
    assert (
        profiles
        == set(pollutants) - {"NONHAPTOG", "NMOG"}
        == {line.split('"')[3] for line in lines("gsref_evapdb.txt")}
    )
    assert [line for line in lines("gspro_evapdb.txt") if line[0] == "#"] == ["#NHAP NONHAPTOG BENZENE_INV"]
    for kind in ("rateperdistance", "ratepervehicle", "rateperprofile"):
        sccs = set(pd.read_csv(lookup / "smoke" / f"{kind}_smoke_evapdb_4013_7.csv", skiprows=1)["agg_scc"])
        assert set(lines(f"sccxref_{kind}_evapdb.csv")) == {f"{scc},{scc // 100}00" for scc in sccs}
    assert {"setenv USE_SPCMAT_SPC_YN Y", "setenv USE_REF_SCC_YN Y"} <= set(lines("settings_evapdb.txt"))


def test_invtable_has_the_columns_of_one_that_smoke_read(lookup, shared):
    def flags(path):
        return {line[:16].strip(): line[16:58] for line in path.read_text().splitlines() if line[0] != "#"}

    ours, theirs = (
        flags(lookup / "smoke/invtable_evapdb.txt"),
        flags(shared / "hand-offs/smoke/movesmrg/invtable_moves.txt"),
    )
    assert {name: ours[name] for name in ("VMT", "VPOP", "VOC_INV")}.items() <= theirs.items()


def test_grams_are_added_to_grams_and_moles_to_moles(lookup, tmp_path):
    names = ["NONHAPTOG", "BENZENE_INV", "71432", "BENZENE", "BENZ", "PAR", "108883"]
    header = f"MOVESScenarioID,yearID,monthID,FIPS,agg_scc,avgSpeedBinID,temperature,relHumidity,{','.join(names)}"
    (tmp_path / "exhaust.csv").write_text(f"{header}\nRD_x,2011,7,4013,2201210572,4,70,30,1,1,1,1,1,1,1\n")
    written = evapdb.export_smoke(tmp_path / "sum", add_to=tmp_path / "exhaust.csv", db=lookup / "evap.duckdb")
    added = (
        pd.read_csv(written.files[0], skiprows=1).set_index(["agg_scc", "avgSpeedBinID"]).loc[2201210572, 4][names] - 1
    )
    (_, benzene), (_, rest) = rows(
        """SELECT pollutantID, sum(ratePerDistance) FROM ratePerDistance WHERE temperature = 70 AND SCC LIKE '22012105%'
        AND processID < 18 AND avgSpeedBinID = 4 AND pollutantID IN (20, 88) GROUP BY 1 ORDER BY 1""",
        lookup / "evap.duckdb",
    )
    assert list(added) == same([rest, benzene, benzene, benzene / 78.11, benzene / 78.11, 0, 0], 1e-4)
    assert "nothing was added to 108883" in str(written)


def test_what_a_column_holds_depends_on_the_run_and_on_its_neighbours():
    assert columns_in(["NONHAPTOG"], {86, 20, 22})["NONHAPTOG"].factors == {86: 1, 20: -1}
    assert columns_in(["HEXANE"], {42})["HEXANE"].factors == {42: 1}
    assert columns_in(["HEXANE", "HEXANE_INV"], {42})["HEXANE"].factors == {42: 1 / 86.18}


def test_the_grids_that_movesmrg_ran_on_and_those_that_it_aborted_on():
    ran = {(60, 80), (60, 100), (80, 80), (80, 100)}
    assert grid_fault(ran) is None
    assert "they lack 60:90, 70:80, 70:100, 80:90." in grid_fault(ran | {(70, 90)})
    assert "they lack 60:100, 80:80." in grid_fault({(60, 80), (80, 100)})
    assert "two lows and two highs" in grid_fault({(60, 90)})


@given(st.integers(-40, 60), st.integers(1, 80), st.sampled_from([2.5, 5, 10, 25]), st.floats(0, 1), st.floats(0, 1))
def test_a_grid_surrounds_every_day_in_its_range(first, width, step, a, b):
    grid, (low, high) = grid_over(first, first + width, step), sorted(first + width * each for each in (a, b))
    assert grid_fault(grid) is None
    assert any(low - step <= x <= low and high <= y <= high + step for x, y in grid)


def test_a_lookup_for_smoke_refuses_a_broken_grid_before_it_runs(db):
    broken = ("--profile", "60:80", "--profile", "80:100", *GASOLINE_CARS)
    assert "they lack 60:100, 80:80" in command("lookup", *broken, "--smoke", "out", ok=False)
    assert "FIRST:LAST:STEP" in command("lookup", "--profiles", "60:100", ok=False)
    assert (value("SELECT count(*) FROM results.run"), Path("out").exists()) == (0, False)
    assert "Warning: SMOKE's Movesmrg aborts" in command("lookup", *broken)
    assert "Warning: SMOKE's Movesmrg aborts" in command("export-smoke", "out")


def met4moves(*profiles, old=False):
    """Its two layouts, for a day that rises in a straight line."""
    lines = ["PP_TEMP_INCREMENT 20", "026161 7 min_max 55.5 60 100"] if old else ["#DESC made up", "RefCounty,FuelMonth,TemperatureProfileID,RefMinT,RefMaxT,Temp1,,,Temp24"]  # fmt: skip
    for at, (county, month, low, high) in enumerate(profiles, 1):
        hours = [f"{low + (high - low) * hour / 23:.2f}" for hour in range(24)]
        between = ["55.5"] if old else ["60.00", "100.00"]
        lines.append(
            ("  " if old else ", ").join([f"{county:06}", str(month), f"M2020{month:02}{at:04}", *between, *hours])
        )
    return "\n".join(lines)


@pytest.mark.parametrize("old", [False, True])
def test_met4moves_profiles_are_read_by_position(memory, folder, old):
    text = met4moves((26161, 7, 60, 83), (4013, 1, 30, 53), old=old)
    found, _ = try_load(memory, save("met.txt", text), "SELECT forCountyID, fuelMonthID, profileID, temperature FROM inputs.temperatureProfile WHERE hourID = 3 ORDER BY 1")  # fmt: skip
    assert found == [(4013, 1, 2020010002, 32), (26161, 7, 2020070001, 62)]
    assert "met.txt, row 4: there are" in refusal(memory, save("met.txt", text[:-7]))
    assert "met.txt, row 3, column Temp3" in refusal(memory, save("met.txt", text.replace("62.00", "6x.00")))


def test_one_command_for_several_reference_counties_and_fuel_months(db):
    triangle = {1: [(20, 40), (20, 60), (40, 60)], 7: [(60, 80), (60, 100), (80, 100)]}
    places = list(product((26161, 26163), triangle))
    save("met.txt", met4moves(*((county, month, *each) for county, month in places for each in triangle[month])))
    save("counties.csv", "county,reference county\n26161,26161\n26163,26163\n26093,26161\n")
    said = command("lookup", *GASOLINE_CARS, "--profiles", "met.txt", "--mcxref", "counties.csv", "--smoke", "out")
    assert "steady days are added to the profiles: 40:40, 80:80" in said
    listed = [line.split() for line in Path("out/mrclist_rateperprofile_evapdb.txt").read_text().splitlines()]
    assert [(int(county), int(month)) for county, month, _ in listed] == places
    for _, month, name in listed:
        table = pd.read_csv(f"out/{name}", skiprows=1)
        days = table.groupby("MOVESScenarioID").temperature.agg(["min", "max"])
        middle = triangle[int(month)][0][1]
        assert set(days.itertuples(index=False, name=None)) == {*triangle[int(month)], (middle, middle)}
        assert set(table.yearID) == {2020}
    assert Path("out/mcxref_evapdb.txt").read_text() == "0,26,093,0,26,161\n0,26,161,0,26,161\n0,26,163,0,26,163\n"
    assert read_mcxref(Path("out/mcxref_evapdb.txt")) == read_mcxref(Path("counties.csv"))
    months = read_mfmref(Path("out/mfmref_evapdb.txt"))
    assert [months[26163, month] for month in range(1, 13)] == [1, 1, 1, 1, 7, 7, 7, 7, 7, 1, 1, 1]
    # A later lookup's profiles are its own, though these named the county.
    later = evapdb.lookup([80], "70:90:20", county=26161, year=2020, month=7, source_type=21, process=12, pollutant=1)
    assert rows(f"SELECT count(DISTINCT temperatureProfileID), max(temperature) FROM ratePerProfile WHERE MOVESRunID = {later}") == [(3, 90)]  # fmt: skip


@pytest.mark.parametrize(
    ("which", "text", "words"),
    [
        ("mcxref", "0,26,093,0,26,163", "reference county 26163, which was not run"),
        ("mcxref", "26093,26161\n26093,26163", "row 2: county 26093 is given both 26161 and 26163"),
        ("mcxref", "26093,26161\nWayne,26161", "row 2, column 1: the county cannot be 'Wayne'"),
        ("mcxref", "0,26,093,26,161", "row 1: there are 5 values"),
        ("mcxref", "Reference county;County\n26161;26093", "row 1: the columns are in another order"),
        ("mfmref", "refCounty,month,fuelMonth\n26161,6,7", "row 1: the columns are in another order"),
        ("mfmref", "#N/A,7,6\n26161,7,7", "row 1, column 1: the reference county cannot be '#N/A'"),
        ("mfmref", "26161 1 2", "fuel month 1, which was not run"),
        ("mfmref", "26161 7 13", "row 1, column 3: the month cannot be '13'"),
        ("mfmref", "26163 7 7", "no row for the reference county 26161"),
        ("mfmref", "# nothing", "no rows of codes"),
    ],
)
def test_faults_in_the_references(folder, which, text, words):
    with pytest.raises(evapdb.EvapdbError, match=words):
        references([(26161, 7)], **{"mcxref": None, "mfmref": None, which: Path(save("refs.txt", text))})


def test_smokes_own_profiles_and_exhaust_table(db, shared):
    outside = shared / "faults" / "outside"
    command("lookup", *GASOLINE_CARS, "--profiles", outside / "met4moves_profiles.txt")
    assert value("SELECT count(DISTINCT temperatureProfileID) FROM ratePerProfile WHERE temperatureProfileID > 0") == 3
    written = evapdb.export_smoke("out", add_to=outside / "exhaust_rpd_with_benzene.csv")
    table = pd.read_csv(written.files[0], skiprows=1).query("agg_scc == 2201210572")
    assert (table.BENZENE_INV > 0.002).all()
    assert list((table.BENZENE - 0.0000256) * 78.11) == same(list(table.BENZENE_INV - 0.002), 1e-5)
