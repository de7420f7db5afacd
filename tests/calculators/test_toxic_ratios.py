"""MOVES's toxics, against arithmetic on the small county. It sells E0, E10 and diesel."""

import numpy as np
import pytest
from helpers import same
from hypothesis import given, settings
from hypothesis import strategies as st
from small_county import JULY, NEW, OLD, county, edited, inputs, july, table

from evapdb.calculators import fuel, species
from evapdb.ids import Mode
from evapdb.inputs.checks.toxics import check_toxics
from evapdb.storage.layers import DEFAULT_LAYERS

NMOG, VOC, NONHAPTOG = 80, 87, 88
E0_SHARE, E10_SHARE = inputs()["fuelSupply"]["marketShare"][:2]
(E0_RVP, E10_RVP), (E0_BENZENE, E10_BENZENE) = inputs()["fuelFormulation"].matrix("RVP", "benzeneContent")[:, :2]


def expressions(*rows):
    """Each row has a polProcessID and a text, and then perhaps its model years, ages and source type."""
    header = "polProcessID fuelEffectRatioExpression minModelYearID maxModelYearID minAgeID maxAgeID sourceTypeID"
    whole = [(*row, *(1950, 2060, 0, 40, 21)[len(row) - 2 :]) for row in rows]
    return {"generalFuelRatioExpression": table("generalFuelRatioExpression", header, whole, fuelTypeID=1)}


def by_subtype(*rows):
    return {
        "ATRatioNonGas": table(
            "ATRatioNonGas", "polProcessID sourceTypeID fuelSubtypeID modelYearGroupID ATRatio", rows
        )
    }


def e10(*rows):
    return {
        "e10FuelProperties": table(
            "e10FuelProperties", "fuelRegionID RVP ETOHVolume benzeneContent", rows, monthGroupID=JULY
        )
    }


def share(pollutant, tables=None, chosen=None, of=VOC):
    """A pollutant of permeation over another, for the old and the new gasoline cars."""
    day = july(chosen, tables, outputs=tuple(sorted([(11, pollutant), (11, of)])))
    ratios = dict(zip(day.selection.pollutants, day[species.species][11][Mode.COLD_SOAK], strict=True))
    return (ratios[pollutant][[OLD, NEW]] / ratios[of][[OLD, NEW]]).tolist()


def said(pollutant, tables):
    found = check_toxics(county(None, tables, outputs=((11, pollutant),)), DEFAULT_LAYERS)
    return "\n".join(f"{each.severity} {each.column}: {each.message}" for each in found)


def test_a_ratio_is_of_the_whole_markets_voc_and_shares_are_not_rescaled():
    assert share(45) == same([E0_SHARE * 0.1, E0_SHARE * 0.1 + E10_SHARE * 0.2])
    assert "no ratio of toluene from permeation (polProcessID 4511) for some vehicles on fuel subtype 12" in said(
        45, {}
    )


@pytest.mark.parametrize(
    ("group", "covers"),
    [(20002015, [1, 1]), (20012015, [0, 1]), (20002014, [1, 0]), (2000, [1, 0]), (2015, [0, 1]), (0, [1, 1])],
)
def test_a_group_of_model_years_is_a_span_one_year_or_all(group, covers):
    ratios = by_subtype(*((4511, 21, subtype, group, 0.25) for subtype in (10, 12)))
    assert share(45, ratios | {"minorHAPRatio": table("minorHAPRatio")}) == same([0.25 * each for each in covers])


def test_the_tables_add_up_and_naphthalenes_is_not_weighted():
    pah = {
        "pahGasRatio": table(
            "pahGasRatio", "polProcessID fuelTypeID modelYearGroupID atRatio", [(4511, 1, 19602000, 0.03)]
        )
    }
    tables = pah | by_subtype((4511, 21, 12, 2015, 0.05), (4511, 31, 12, 0, 0.9))
    assert share(45, tables) == same([E0_SHARE * 0.1 + 0.03, E0_SHARE * 0.1 + E10_SHARE * 0.25])


def test_an_expression_is_worked_out_for_each_formulation():
    text = "(1.4 - 0.03*volToWtPercentOxy*ETOHVolume - 0.08*rvp + aromaticContent) * BENZENECONTENT/100"
    of_e0, of_e10 = (1.4 - 0.08 * E0_RVP) * E0_BENZENE, (1.4 - 0.03 * 3.653 - 0.08 * E10_RVP) * E10_BENZENE
    tables = expressions((2011, text)) | edited("fuelFormulation", volToWtPercentOxy=0.9)
    assert share(20, tables) == same([(E0_SHARE * of_e0 + E10_SHARE * of_e10) / 100] * 2)
    assert "warning aromaticContent: The value is blank" in said(20, tables)


def test_oxygens_factor_is_the_mean_of_the_oxygenates():
    ethers = edited("fuelFormulation", ETOHVolume=0.0, MTBEVolume=1.0, ETBEVolume=2.0, TAMEVolume=3.0)
    expected = (0.1792 + 2 * 0.1537 + 3 * 0.1651) / 6
    assert share(21, expressions((2111, "volToWtPercentOxy")) | ethers) == same([expected] * 2)


def test_expressions_are_averaged_over_source_types_and_summed_over_model_years():
    rows = [
        (2111, "0.1"),
        (2111, "0.3", 1950, 2060, 0, 40, 11),
        (2111, "0.01", 2015, 2015),
        (2111, "0.004", 1990, 2020, 20, 20),
    ]
    assert share(21, expressions(*rows)) == same([0.204, 0.21])


def test_an_expression_replaces_a_group_that_it_contains_and_adds_to_one_that_it_overlaps():
    constants = by_subtype((2111, 21, 12, 19902005, 0.1), (2111, 21, 12, 20062020, 0.2))
    assert share(21, constants | expressions((2111, "0.01", 1990, 2016))) == same([0.01, 0.01 + E10_SHARE * 0.2])
    assert share(45, expressions((4511, "0.01", 2015, 2020))) == same([E0_SHARE * 0.1, 0.01])


def test_e85_takes_its_regions_e10_and_then_the_nations():
    as_e85 = edited("fuelFormulation", fuelSubtypeID=[10, 51, 20], ETOHVolume=[0, 74, 0])
    as_e85 |= {"fuelSubtype": inputs()["fuelSubtype"].with_columns(fuelTypeID=np.where(inputs()["fuelSubtype"]["fuelSubtypeID"] == 20, 2, 1))}  # fmt: skip
    as_e85 |= e10((7, None, 9, 0.7), (0, 6, 11, None))
    for name, of_e0, of_e85 in (("RVP", E0_RVP, E10_RVP), ("altRVP", E0_RVP, 6), ("benzeneContent", E0_BENZENE, 0.7)):
        found = share(21, as_e85 | expressions((2111, f"{name} / 100")))
        assert found == same([(E0_SHARE * of_e0 + E10_SHARE * of_e85) / 100] * 2)
    assert july(tables=as_e85)[fuel.tank_fuel]["ETOHVolume"].tolist() == same([E10_SHARE * 9])


def test_a_ratio_wins_over_the_1999_equation_unless_the_setting_says_not():
    tables = expressions((2011, "0.5"))
    assert share(20, tables) == same([0.5, 0.5])
    assert share(20, tables, {"toxics": "1999"}) == same(share(20)) and share(20)[0] < 0.05


@settings(max_examples=15)
@given(st.floats(0, 1), st.floats(0, 1))
def test_nonhaptog_is_nmog_less_every_integrated_species_selected_or_not(benzene, ethanol):
    tables = expressions((2011, repr(benzene)), (2111, repr(ethanol)), (2411, "0.5"))  # 24 is not in the built-in set
    toxics = np.array(share(45)) + benzene + ethanol
    expected = np.maximum(0, 1 - toxics * share(VOC, of=NMOG))
    assert share(NONHAPTOG, tables, of=NMOG) == pytest.approx(expected.tolist(), abs=1e-12)


def test_nonhaptog_says_what_it_still_holds():
    assert "still holds ethanol, 2,2,4-trimethylpentane, ethylbenzene, hexane, xylene, naphthalene," in said(
        NONHAPTOG, {}
    )


@pytest.mark.parametrize(
    ("text", "ratio", "words"),
    [("0.1 / ETOHVolume", E10_SHARE * 0.01, "has no value on formulation 1"), ("-0.1", 0, "goes below 0")],
)
def test_an_expression_with_no_value_or_below_zero_is_remarked_on(text, ratio, words):
    assert share(21, expressions((2111, text))) == same([ratio] * 2)
    assert words in said(21, expressions((2111, text)))


@pytest.mark.parametrize("text", ["__import__('os')", "Xn", "RVP; DROP TABLE fuelSupply", "(SELECT 1)", "least(", ""])
def test_an_expression_that_is_not_arithmetic_is_refused(text):
    assert said(21, expressions((2111, text))).startswith("error fuelEffectRatioExpression: The expression is refused")
