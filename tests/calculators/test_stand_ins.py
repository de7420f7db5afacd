"""What stands in for a row that is missing, or a value that is blank: that which has no effect."""

import numpy as np
import pytest
from small_county import NEW, edited, july, table

from evapdb.calculators.base_rates import base_rate
from evapdb.calculators.changes import strengthened
from evapdb.calculators.cold_soak import cohort_tank
from evapdb.calculators.fuel import supply
from evapdb.calculators.permeation import temperature_response
from evapdb.calculators.refueling import cohort_economy, refueling_control
from evapdb.calculators.species import speciation
from evapdb.calculators.vapor_leaks import pass_fail

NO_ROW = -1
TANK = "tankSize tankFillFraction averageCanisterCapacity backPurgeFactor"
#: The table that is emptied, a step that reads it, its columns that have a stand-in, and the stand-in.
MISSING = [
    ("cumTVVCoeffs", cohort_tank, f"{TANK} leakFraction leakFractionIM tvvTermB tvvTermC tvvTermBIM tvvTermCIM", 0),
    ("cumTVVCoeffs", cohort_tank, "leakSwap leakSwapIM", 1),
    ("cumTVVCoeffs", cohort_tank, "modelYearGroupID", NO_ROW),
    ("emissionRateByAge", base_rate, "sourceBinID", NO_ROW),
    ("etohBin", supply, "etohThreshID", NO_ROW),
    ("sourceTypeModelYearGroup", temperature_response, "groupIndex", NO_ROW),
    ("evapFailureRate", pass_fail, "printedFailures printedFailuresIM givenFailures givenFailuresIM", 0),
    ("passFailTerm", pass_fail, "termBExcess termCExcess hotSoakExcess", 0),
    ("refuelingFactors", refueling_control, "displacesVapor refuelingSpillRate", 0),
    ("refuelingControlTechnology", refueling_control, "workingShare controlledRefuelingRate", 0),
    ("sourceTypeTechAdjustment", refueling_control, "spillCut", 0),
    ("orvrPhaseIn", refueling_control, "equippedFraction", 0),
    ("methaneTHCRatio", speciation, "methane", 0),
    ("hcSpeciation", speciation, "NMOGConstant NMOGPerOxygen NMOGRows VOCConstant VOCPerOxygen VOCRows", 0),
]


@pytest.mark.parametrize(("name", "step", "columns", "stand_in"), MISSING, ids=[each[0] for each in MISSING])
def test_a_missing_row(name, step, columns, stand_in):
    rows = july(tables={name: table(name)})[step]
    assert {each: set(rows[each]) for each in columns.split()} == {each: {stand_in} for each in columns.split()}


@pytest.mark.parametrize(
    ("name", "columns", "step", "result"),
    [
        ("fuelEconomy", "offNetworkShare", cohort_economy, "gallonsPerMile offNetworkShare"),
        ("fuelFormulation", "ETOHVolume MTBEVolume ETBEVolume TAMEVolume", supply, "oxygenate oxygen"),
    ],
)
def test_a_blank_counts_as_0(name, columns, step, result):
    blank, zero = (july(tables=edited(name, **dict.fromkeys(columns.split(), each)))[step] for each in (np.nan, 0.0))
    assert blank.only(*result.split()).records() == zero.only(*result.split()).records() != []


def test_a_cohort_with_no_pool_has_its_own_tank_only_in_the_reports_terms():
    """Every car of 2015 is built for E85, and burns gasoline."""
    tables = {
        "sampleVehiclePopulation": table(
            "sampleVehiclePopulation", "modelYearID fuelTypeID", [(2000, 1), (2015, 5)],
            sourceTypeID=21, regClassID=20, engTechID=1, stmyFraction=1, stmyFuelEngFraction=1,
        ),
        "fuelUsageFraction": table("fuelUsageFraction", "sourceBinFuelTypeID fuelSupplyFuelTypeID usageFraction", [(5, 1, 1)]),
    }  # fmt: skip
    program, report = (july({"D4": side}, tables)[cohort_tank].matrix(*TANK.split()) for side in ("program", "report"))
    assert (program[:, NEW].tolist(), report[:, NEW].tolist()) == ([0, 0, 0, 0], [20, 0.4, 30, 0.25])


def test_an_effect_of_0_stays_0_at_any_strength():
    assert strengthened(np.array([0.0, 4.0]), np.array([[0.0], [0.5]])).tolist() == [[0, 1], [0, 2]]
