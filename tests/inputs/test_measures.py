"""The measures that agencies weigh: I/M tests, E15, and the parts of Stage II."""

import pytest
from helpers import CARS, cars, rows, same

import evapdb

PROGRAMS = "testStandardsID, inspectFreq, begModelYearID, endModelYearID"


def programs(*changes):
    run = evapdb.run(**CARS, process=12, set=["im=on", *changes])
    of_cars = f"MOVESRunID = {run} AND sourceTypeID = 21 AND fuelTypeID = 1"
    return rows(f"SELECT {PROGRAMS} FROM byRun.imCoverage WHERE {of_cars} ORDER BY 3")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        (["im-drop=obd"], [(44, 2, 1950, 1995), (41, 2, 1996, 2060)]),
        (["im-drop=obd", "im-drop=Gas Cap"], [(42, 2, 1950, 1995)]),
        (
            ["im-add=pressure where model_year=1996-2000"],
            [(44, 2, 1950, 1995), (47, 2, 1996, 2000), (45, 2, 2001, 2060)],
        ),
        (["im=off", "im-add=gas-cap"], [(41, 2, 1950, 2060)]),
        (["im-frequency=annual"], [(44, 1, 1950, 1995), (45, 1, 1996, 2060)]),
        (["im-exempt=4"], [(44, 2, 1950, 1995), (45, 2, 1996, 2007)]),
        (["im-exempt=20"], [(44, 2, 1950, 1991)]),
        (["im-exempt=6", "im-exempt=2"], [(44, 2, 1950, 1995), (45, 2, 1996, 2009)]),
    ],
)
def test_a_measure_rewrites_the_programs(db, changes, expected):
    assert programs(*changes) == expected


def test_an_added_test_does_not_depend_on_which_source_types_are_selected(db):
    changes = ["im=off", "im=on where source_type=21", "im=50", "im-add=obd"]

    def of_trucks(source_types):
        run = evapdb.run(**CARS | {"source_type": source_types}, process=12, set=changes)
        trucks = f"MOVESRunID = {run} AND sourceTypeID = 31 AND fuelTypeID = 1"
        return rows(f"SELECT {PROGRAMS}, complianceFactor FROM byRun.imCoverage WHERE {trucks}")

    assert of_trucks([21, 31]) == of_trucks(31) == [(43, 2, 1950, 2060, 100)]


def test_new_model_years_get_the_terms_of_their_own_source_type(db):
    changes = ["im-exempt=4", "im-frequency=annual where source_type=21", "im-add=obd where model_year=2010-2011"]
    assert programs(*changes)[-1] == (43, 1, 2010, 2011)


def test_dropping_every_test_is_having_no_program(db):
    dropped = cars(set=["im=on", "im-drop=47"])
    assert dropped == same(cars(set="im=off"))
    assert dropped[12] > cars(set="im=on")[12]


def gasolines(run):
    return rows(
        f"""SELECT ETOHVolume, RVP, sum(marketShare)
        FROM byRun.fuelSupply JOIN byRun.fuelFormulation USING (MOVESRunID, fuelFormulationID)
        WHERE MOVESRunID = {run} AND fuelSubtypeID < 20 GROUP BY ALL ORDER BY 1"""
    )


@pytest.mark.parametrize(
    ("county", "change", "month", "rvp", "e15_rvp"),
    [
        ("Tarrant, TX", "e15=30%", 7, 9.8, 9.8),  # reformulated gasoline has no waiver, whatever its RVP
        ("Fulton, GA", "e15=30%", 7, 10, 9),
        ("Fulton, GA", "e15=30%", 7, 9.8, 9),  # the cut has used some of the waiver up
        ("Fulton, GA", "e15-waived=0.3", 7, 9.8, 9.8),
        ("Fulton, GA", "e15=30%", 1, 9.8, 9.8),
    ],
)
def test_e15_lacks_the_waiver_only_where_summer_e10_has_it(db, county, change, month, rvp, e15_rvp):
    run = evapdb.run(**CARS, county=county, year=2026, month=month, set=["ethanol=10", f"rvp={rvp}", change])
    assert gasolines(run) == [pytest.approx((10, rvp, 0.7)), pytest.approx((15, e15_rvp, 0.3))]


def test_e15_is_made_only_from_e10(db):
    with pytest.raises(evapdb.EvapdbError, match="month 7 has none"):
        evapdb.run(**CARS, set=["ethanol=0", "e15=30%"])


def test_stage_2_has_a_share_for_vapor_and_another_for_spillage(db):
    none, apart = (
        cars(fuel_type=1, set="stage2=off"),
        cars(fuel_type=1, set=["stage2-vapor=80%", "stage2-spillage=0.5"]),
    )
    assert (apart[18], apart[19]) == same((0.2 * none[18], 0.5 * none[19]))


def test_the_excess_needs_both_stage_2_and_orvr(db):
    def vapor(*changes, **more):
        return cars(process=18, set=changes, **more)[18]

    assert vapor("stage2=0.8", "stage2-excess=0.1", model_year=1990) == same(vapor("stage2=0.8", model_year=1990))
    assert vapor("stage2=off", "stage2-excess=0.1") == same(vapor("stage2=off"))
    one, two = (vapor("stage2=0.8", f"stage2-excess={share}") - vapor("stage2=0.8") for share in (0.1, 0.2))
    assert two == same(2 * one, 1e-9)
    assert one > 0


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ("im-drop=smog", "gas-cap, pressure, obd"),
        ("im-=obd", "im-drop"),
        ("im-exempt=2.5", "whole number"),
        ("e15=30", "has a % sign"),
        ("e15+=0.1", "e15=30%"),
        ("stage2-excess=2", "stage2-excess"),
    ],
)
def test_a_faulty_measure_says_how_to_write_it(db, change, remedy):
    with pytest.raises(evapdb.EvapdbError, match=remedy):
        evapdb.run(**CARS, set=change)
