"""Toxics in a run, exposure and risk, against the check values of EPA420-R-99-029."""

import numpy as np
import pytest
from helpers import CARS, by_process, command, problems, rows, same, save, value
from hypothesis import given
from hypothesis import strategies as st

import evapdb
from evapdb.ids import pollutant_name
from evapdb.keywords import parse_ids
from evapdb.physics import toxics
from evapdb.tools.exposures.years import geometric

RATES = "areaCode,yearID,quarter,vehicleClass,pollutantID,toxicRate\n"
TOG = (
    "areaCode,yearID,quarter,vehicleClass,modelYearID,technology,travelFraction,TOGRate,sulfurClass,aggressiveOffset\n"
)
COUNTIES = "countyID,yearID,areaCode,urbanFlag,residents,annualVMT\n"


def percents(pollutant, *changes):
    """Percent of TOG in July by process, with venting on the roads, which is running loss, as 'running'."""
    run = evapdb.run(**CARS | {"pollutant": [86, pollutant], "fuel_type": 1, "set": changes, "by": "process,road"})
    share = (
        f"100 * sum(emissionQuant) FILTER (pollutantID = {pollutant}) / sum(emissionQuant) FILTER (pollutantID = 86)"
    )
    return dict(
        rows(
            f"SELECT processID * 10 + (roadTypeID > 1)::INT, {share} FROM movesOutput WHERE MOVESRunID = {run} GROUP BY 1"
        )
    )


def test_phoenix_benzene(db):
    found = percents(20, "fuel=PX-2007")
    running, resting, refueling = found[121], found[110], found[181]
    assert (running, resting, refueling) == pytest.approx((0.45491, 0.42303, 0.42949), abs=1e-5)
    assert resting < found[120] < running  # parked vehicles mix diurnal and hot soak
    assert found[130] == pytest.approx(0.55 * 0.879 / 0.747)
    mg_per_mile = [
        10 * round(percent, 2) * tog for percent, tog in ((running, 0.189), (refueling, 0.03), (resting, 0.044))
    ]
    assert mg_per_mile == pytest.approx([0.849, 0.129, 0.186], rel=0.01)


@pytest.mark.parametrize(
    ("terms", "hot", "diurnal", "running"), [("high", 14.008, 11.760, 7.523), ("low", 12.265, 9.535, 4.545)]
)
def test_houston_mtbe(db, terms, hot, diurnal, running):
    found = percents(22, "fuel=HS-2007", f"mtbe={terms}")
    assert (found[110], found[121], found[181]) == pytest.approx((diurnal, running, 15.461), abs=1e-3)
    soak = f"FROM evapToxicTerm WHERE vapor = 'hot soak' AND termSet = '{terms}'"
    assert value(f"SELECT (intercept + RVPTerm * 6.7) * scale * 11.2 {soak}") == pytest.approx(hot, abs=1e-3)


def test_negative_mtbe_is_floored_with_a_warning_or_capped(db):
    winter = ("fuel=HS-2007", "rvp=13.5")
    assert percents(22, *winter)[121] == 0
    assert "goes below 0" in problems("warning", pollutant=22, set=winter)
    assert percents(22, *winter, "toxicsRVP=capped")[121] == pytest.approx((17.8538 - 1.6622 * 8.7) * 1.12)


def test_other_species_need_ratios(db):
    how = "EPA's database has the ratios: evapdb import-moves --download"
    assert f"no ratio to VOC: toluene. {how}" in problems("note", pollutant="45,87")
    assert f"no ratio to VOC for ethanol, xylene. {how}" in command("run", "--pollutant", "Xylene,ethanol", ok=False)
    save(
        "minorHAPRatio.csv",
        "polProcessID,fuelTypeID,fuelSubtypeID,modelYearGroupID,atRatio\n4511,1,10,19502060,0.1\n4511,1,12,19502060,0.1\n",
    )
    save("pahGasRatio.csv", "polProcessID,fuelTypeID,modelYearGroupID,atRatio\n18512,1,0,0.01\n")
    evapdb.load(["minorHAPRatio.csv", "pahGasRatio.csv"], scenario="ratios")
    run = evapdb.run(**CARS | {"pollutant": "45,87,185", "fuel_type": 1, "scenario": "ratios"})
    voc = by_process(run, 87)
    assert (by_process(run, 45), by_process(run, 185)) == (same({11: 0.1 * voc[11]}), same({12: 0.01 * voc[12]}))


def test_every_pollutant_has_a_name_that_is_accepted(memory):
    for pollutant, name in memory.execute(
        "SELECT pollutantID, pollutantName FROM pollutant WHERE pollutantID <> 100"
    ).fetchall():
        assert parse_ids("pollutant", f"1,{name},{pollutant_name(pollutant)}") == [1, pollutant, pollutant]
    assert parse_ids("pollutant", "toxics") == [20, 21, 40, 41, 42, 45, 46, 185]


def test_a_loaded_expression_wins_and_is_explained_and_compared(db):
    save(
        "generalFuelRatioExpression.csv",
        'fuelTypeID,polProcessID,fuelEffectRatioExpression\n1,2011,"least(9, 2 * benzeneContent) / 100"\n',
    )
    evapdb.load("generalFuelRatioExpression.csv", scenario="s")
    selection = CARS | {"pollutant": "benzene,voc,nonhaptog", "fuel_type": 1, "process": 11, "scenario": "s"}
    run, richer = (evapdb.run(**selection, set=f"benzene={percent}") for percent in (1, 2))
    assert by_process(run, 20) == same({11: 0.02 * by_process(run, 87)[11]})
    steps = evapdb.explain(run, pollutant="benzene").steps.set_index("quantity").loc[["Share that is benzene"]]
    assert list(steps.value) == same([0.02] * len(steps)) and "generalFuelRatioExpression" in steps.tables.iloc[0]
    assert "Share that is not toxics" in command("explain", run, "--pollutant", "NonHAPTOG")
    shown = set(command("compare", run, richer, "--pollutant", "benzene").replace(",", " ").split())
    assert {"benzene", "100"} <= shown and "VOC" not in shown
    with pytest.raises(evapdb.EvapdbError, match="has no toluene"):
        evapdb.compare(run, richer, pollutant="toluene")
    assert "1999 equations" in problems("note", **selection, set="toxics=1999")
    evapdb.load(
        save("minorHAPRatio.csv", "polProcessID,fuelTypeID,fuelSubtypeID,modelYearGroupID,atRatio\n2011,1,12,0,0.1"),
        scenario="s",
    )
    assert "generalFuelRatioExpression wins over this table" in problems("warning", **selection)


def test_the_example_county_to_risk_and_a_benzene_cap(db):
    run = evapdb.run(month="1-12", pollutant="benzene")
    found, capped = (
        evapdb.exposure(run, study_exhaust=False),
        evapdb.exposure(evapdb.run(month="1-12", pollutant=20, set="benzene:cap=1", step="month"), study_exhaust=False),
    )
    assert "screening" in found.label and "evaporative only" in found.label
    assert found.tons["tons"].sum() == same(
        value(f"SELECT sum(tons) FROM yearlyEmissions WHERE MOVESRunID = {run}"), 1e-9
    )
    rates = rows(
        "SELECT assessmentID, quarter, sum(rate) FROM quarterlyExposure WHERE populationGroup = 'children' GROUP BY ALL ORDER BY ALL"
    )
    assert rates[5][2] == same(rates[1][2], 1e-9)  # spring's fuels are under the cap, whatever the time step
    miles = value(
        "SELECT sum(activity) FROM movesActivityOutput WHERE MOVESRunID = 2 AND activityTypeID = 1 AND monthID <= 3"
    )
    grams = value("SELECT sum(grams) FROM monthlyEmissions WHERE MOVESRunID = 1 AND monthID <= 3")
    assert rates[0][2] == same(1000 * grams / miles, 1e-9)
    assert 0 < capped.risk["cases"].sum() < found.risk["cases"].sum()
    assert "cannot be assessed" in command("exposure", evapdb.run(**CARS), ok=False)


def fleet(area, year, rates, pollutant=20):
    classes = ("LDGV", "LDGT1", "LDGT2", "HDGV", "LDDV", "LDDT", "HDDV", "MC")
    return "".join(
        f"{area},{year},{q},{name},{pollutant},{rate}\n" for q, rate in enumerate(rates, 1) for name in classes
    )


def assessed(**tables):
    evapdb.load([save(f"{name}.csv", text) for name, text in tables.items()], scenario="study")
    return evapdb.exposure(scenario="study")


def test_exposure_and_risk_of_four_cities(db):
    cities = {
        "AT": (24.5, 19.2, 19.7, 21.8),
        "CH": (24.5, 18.4, 15.1, 17.9),
        "PX": (15.5, 14.7, 17.9, 13.8),
        "HS": (20.9, 15.8, 17.4, 17.3),
    }
    risk = assessed(exhaustToxicRate=RATES + "".join(fleet(area, 2007, rates) for area, rates in cities.items())).risk
    risk = risk.set_index(["areaCode", "populationGroup", "estimate"])
    printed = {
        ("AT", "total population"): 0.413,
        ("CH", "total population"): 0.241,
        ("CH", "outdoor workers"): 0.289,
        ("CH", "children"): 0.237,
    }
    assert {key: risk["exposure"][(*key, "illustrative low")] for key in printed} == pytest.approx(printed, rel=0.005)
    for area, figures in {"PX": (0.0125, 0.04411), "HS": (0.00816, 0.02877)}.items():
        found = [risk["riskPerMillion"][area, "total population", f"illustrative {end}"] for end in ("low", "high")]
        assert found == pytest.approx(figures, rel=0.005)


def test_chicago_in_winter_1996_by_class(db):
    others = (62.62 - 57.69 * 0.556) / 0.444
    assessed(exhaustToxicRate=RATES + fleet("CH", 1996, [others] * 4).replace(f"LDGV,20,{others}", "LDGV,20,57.69"))
    winter = "FROM quarterlyExposure WHERE quarter = 1 AND populationGroup = 'total population'"
    total, cars = rows(f"SELECT sum(exposure), sum(exposure) FILTER (vehicleClass = 'LDGV') {winter}")[0]
    assert (total, cars / total) == pytest.approx((0.682, 0.512), rel=0.005)


def test_atlanta_diesel_pm_and_butadienes_reactivity(db):
    found = assessed(
        exhaustToxicRate=RATES + fleet("AT", 1990, [88.4] * 4, 100) + fleet("AT", 1990, [88.4] * 4, 24)
    ).exposure
    assert found.query("pollutantID == 100 and populationGroup == 'total population'")[
        "exposure"
    ].sum() == pytest.approx(0.775, rel=0.005)
    ratio = "sum(exposure) FILTER (pollutantID = 24) / sum(exposure) FILTER (pollutantID = 100)"
    assert [
        each for (each,) in rows(f"SELECT {ratio} FROM quarterlyExposure GROUP BY quarter ORDER BY quarter")
    ] == pytest.approx([0.96, 0.7, 0.44, 0.7])


def test_county_tons_and_national_roll_ups(db):
    rates = RATES + fleet("SE", 2007, (28.28, 21.08, 21.78, 26.41)) + fleet("SE", 2007, [19] * 4, 100)
    counties = (
        COUNTIES
        + "1001,2007,SE,R,42e6,568098000\n1001,1990,SE,R,1,284049000\n6037,2007,SE,U1,206e6,3119803902000\n6037,1990,SE,U1,1,3119803902000\n"
    )
    found = assessed(exhaustToxicRate=rates, countyArea=counties)
    assert value(
        "SELECT tons FROM toxicTons WHERE countyID = 1001 AND vehicleClass = 'LDGV' AND pollutantID = 20"
    ) == pytest.approx(6.03, rel=0.005)
    tons = dict(rows("SELECT region, tons FROM toxicTonsTotal WHERE pollutantID = 100"))
    assert tons["nation"] == pytest.approx(65_352, abs=1)
    assert tons["nation without AK, CA, HI"] == tons["rural"] == tons["state 1"]
    pm = (
        found.exposure.query("pollutantID == 100 and populationGroup == 'total population'")
        .groupby("areaCode")["exposure"]
        .sum()
    )
    assert (pm["URBAN"], pm["RURAL"]) == pytest.approx((0.019 * 10.35, 0.019 * 5.42 * 2), rel=1e-4)
    assert pm["NATION"] == pytest.approx((pm["URBAN"] * 206 + pm["RURAL"] * 42) / 248)
    assert "No exposure for SE" in found.label


def test_national_benzene_of_1990(db):
    rates = RATES + fleet("SE", 1990, [1153 / 10.35] * 4) + fleet("WT", 1990, [648 / 5.42] * 4)
    risk = assessed(
        exhaustToxicRate=rates, countyArea=COUNTIES + "1001,1990,SE,U,206e6,1e9\n48001,1990,WT,R,42e6,1e9\n"
    ).risk
    nation = risk.query(
        "areaCode == 'NATION' and populationGroup == 'total population' and estimate == 'illustrative low'"
    ).iloc[0]
    assert (nation["exposure"], nation["cases"]) == pytest.approx((1.067, 1.067 * 2.18 / 70 * 248), rel=0.005)


def test_exhaust_from_tog(db):
    curve = "areaCode,yearID,quarter,vehicleClass,modelYearID,pollutantID,normalTOG,normalToxic,highTOG,highToxic\nCH,1990,ALL,LDGV,1988,20,0.5,21.17,4,167.44\nCH,1990,ALL,LDGT1,1988,20,0.5,21.17,4,167.44\nCH,1990,ALL,LDGT2,1988,20,0.5,16,2,133\n"
    lines = (
        "LDGV,1988,curve,1,0.5,Tier 0,",
        "LDGT1,1988,curve,1,4,Tier 0,",
        "LDGT2,1988,curve,1,1.4,,0.7",
        "HDDV,1988,heavy diesel,1,1,,",
        "MC,1988,light no catalyst,1,1,,",
    )
    assessed(toxicTOGCurve=curve, exhaustTOGRate=TOG + "".join(f"CH,1990,ALL,{line}\n" for line in lines))
    found = dict(rows(
        "SELECT vehicleClass, rate / classShare FROM quarterlyExposure JOIN (FROM vehicleClassShare WHERE yearID = 1996) USING (vehicleClass) "
        "WHERE quarter = 3 AND pollutantID = 20"
    ))  # fmt: skip
    assert np.dot([0.101, 0.444, 0.327, 0.048, 0.08], [22.83, 18.93, 18.21, 37.7, 33.72]) == pytest.approx(
        21.17, abs=0.005
    )
    older = 10 * (0.8551 * 1.35 + 0.12198 * 28.8 - 1.1626)  # Chicago's summer fuel, of 512 ppm sulfur
    assert found == pytest.approx(
        {"LDGV": 21.69, "LDGT1": 168.58, "LDGT2": (78 * 1.4 - 23) * 1.5 * 1.1334, "HDDV": 10.5, "MC": older}, rel=2e-4
    )


def test_curve_sulfur_and_growth_examples(db):
    points = [(np.array(t), np.array(x)) for t, x in ((0.5, 16), (2.0, 133))]
    assert toxics.toxic_on_curve(np.array([1, 0.1, 4]), *points) == pytest.approx([55, 3.2, 266])
    factors = {name: float(toxics.sulfur_factor(30, *terms)) for name, *terms in rows("FROM sulfurEffect")}
    assert factors == pytest.approx(
        {"LEV": 0.715, "LEV LDT3/4": 0.807, "Tier 0": 0.876, "Tier 1": 0.805, "high emitter": 0.989}, abs=5e-4
    )
    older = "FROM exhaustToxicFraction WHERE technology = 'light no catalyst' AND pollutantID = 20"
    assert value(f"SELECT base + 1.2 * benzeneTerm + 31 * aromaticTerm {older}") == pytest.approx(0.0364, abs=5e-5)
    years, miles = np.array(
        rows("SELECT yearID, areaVMT FROM areaVMT WHERE areaCode = 'CH' AND yearID < 2020 ORDER BY 1")
    ).T
    assert geometric(years, miles, 2020) == pytest.approx(92_474, abs=1)


@given(st.floats(0, 20), st.floats(0, 20))
def test_more_tog_never_gives_less_toxic(a, b):
    low, high = toxics.toxic_on_curve(
        np.sort([a, b]), (np.array(0.5), np.array(16.0)), (np.array(2.0), np.array(133.0))
    )
    assert 0 <= low <= high + 1e-12


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [("exhaustToxicRate", RATES + "ZZ,2007,ALL,MC,20,1\n", "row 2, column areaCode: 'ZZ' joins to nothing"),
     ("exhaustToxicRate", RATES + "CH,2007,1,MC,20,1\n", "lack a quarter"),
     ("exhaustTOGRate", TOG + "CH,2007,ALL,MC,1990,curve,1,1,,\n", "has no curve"),
     ("exhaustTOGRate", TOG + "CH,2007,ALL,MC,1990,three-way,0.5,1,,\n", "sum to 0.5")],
)  # fmt: skip
def test_bad_exhaust_stores_nothing(db, name, text, message):
    evapdb.load(save(f"{name}.csv", text), scenario="study")
    assert message in command("exposure", "--scenario", "study", ok=False)
    assert value("SELECT count(*) FROM assessment") == 0
