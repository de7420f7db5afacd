"""The 1999 study of toxics, exposure and risk, EPA420-R-99-029."""

from functools import partial
from typing import Any

from sqlalchemy import Boolean, Column, Table

from evapdb.units import ANY

from .declare import ident, idents, input_table, key, metadata, number, share, text_key, words

CLASSES = ("LDGV", "LDGT1", "LDGT2", "HDGV", "LDDV", "LDDT", "HDDV", "MC")
_study_table = partial(input_table, origin="evapdb", subject="exposure")


def _area() -> Column[Any]:
    return text_key("areaCode", "Modelled area, such as PX; see studyArea")


def _class() -> Column[Any]:
    return text_key("vehicleClass", "MOBILE5's vehicle class", allowed=CLASSES)


input_table(
    "evapToxicTerm",
    "Benzene and MTBE in vapor: (intercept + oxygenTerm × OXY + RVPTerm × RVP) × scale × vol %, in percent of TOG.",
    key("pollutantID"),
    text_key("termSet", "The choice of the setting mtbe that uses these terms", allowed=("high", "low", "both")),
    text_key("vapor", "MOBILE5's process", allowed=("hot soak", "running", "diurnal", "resting", "refueling")),
    number("intercept", "Constant", "", -1000, 1000),
    number("oxygenTerm", "Term in oxygen", "1/wt %", -100, 100),
    number("RVPTerm", "Term in RVP", "1/psi", -100, 100),
    number("scale", "Scale", "ratio", 0, 100),
    origin="evapdb",
)
input_table(
    "studyFuel",
    "The study's gasolines. Summer fuel serves April to September.",
    key("studyYear"),
    text_key("fuelSet", "Set of fuels; see controlScenario"),
    _area(),
    text_key("season", "Season", allowed=("summer", "winter")),
    number("RVP", "Reid vapor pressure", "psi", 0, 25),
    number("aromaticContent", "Aromatics", "vol %", 0, 100),
    number("benzeneContent", "Benzene", "vol %", 0, 100),
    number("sulfurLevel", "Sulfur", "ppm", 0, 10_000),
    *(number(f"{name}Volume", name, "vol %", 0, 100) for name in ("MTBE", "ETBE", "ETOH", "TAME")),
    number("oxygen", "Oxygen", "wt %", 0, 100),
    origin="evapdb",
    subject="fuel",
)
input_table(
    "controlScenario",
    "The study's control scenarios, and their fuels.",
    key("controlNumber"),
    words("fuelSet", "Set of fuels in studyFuel", need="always"),
    words("otherFuelSet", "The set for areas that lack the first"),
    words("definition", "What the scenario is"),
    origin="evapdb",
    subject="fuel",
)
_study_table(
    "studyArea",
    "The modelled areas. URBAN and RURAL stand for the counties of each kind.",
    _area(),
    words("areaName", "Name"),
    words("coAreaCode", "The area whose CO tables it uses; blank is its own"),
    number(
        "mainCounty",
        "The FIPS code of the county that stands for it, if it is not mapped to any",
        "",
        1001,
        99_999,
        need="no",
    ),
)
_study_table(
    "coExposure",
    "Exposure to on-road CO in 1990.",
    _area(),
    text_key("populationGroup", "total population, outdoor workers or children"),
    key("quarter"),
    number("coExposure", "Exposure", "µg/m³", 0, 1e5),
    group="areaCode populationGroup",
)
_study_table(
    "coEmissionFactor",
    "The fleet's CO in 1990.",
    _area(),
    key("quarter"),
    number("coEmissionFactor", "Emissions", "g/mi", 0.001, 1000),
    group="areaCode",
)
_study_table(
    "areaVMT",
    "Travel in each area. Only its ratio to 1990 is used; other years are interpolated geometrically.",
    _area(),
    key("yearID"),
    number("areaVMT", "Travel", ANY, 0.001, 1e14),
)
_study_table(
    "toxicReactivity",
    "What is left of a toxic after it has reacted in the air. 1 where there is no row.",
    key("pollutantID"),
    key("quarter"),
    number("reactivity", "Factor", "ratio", 0, 10),
)
_study_table(
    "unitRisk",
    "Lifetime cancer risk per unit of exposure.",
    key("pollutantID"),
    text_key("estimate", "Name of the estimate, such as low"),
    number("unitRisk", "Risk", "per million per µg/m³", 0, 1e6),
    number("lifetimeYears", "The years of a lifetime, which that risk is spread over", "years", 1, 150, default=70),
    group="pollutantID",
)
for _name, _meaning in {
    "countyArea": "Each county's modelled area, people and travel. Other years are interpolated geometrically.",
    "studyCounty": "The same as the study had them. They serve its own cases, and those that countyArea lacks.",
}.items():
    _study_table(
        _name,
        _meaning,
        key("countyID"),
        key("yearID"),
        words("areaCode", "The area whose rates it takes", need="always"),
        words("urbanFlag", "U1, U2 or U for urban, R for rural", allowed=("U1", "U2", "U", "R"), need="always"),
        number("residents", "Population", "people", 1, 2e9),
        number("annualVMT", "Travel", "mi/year", 1, 1e14),
        group="countyID",
    )
_study_table(
    "studyRate",
    "The study's toxics per mile of the whole fleet, from exhaust and evaporation together.",
    _area(),
    key("yearID"),
    key("controlNumber"),
    key("pollutantID"),
    number("annualRate", "The mean of the quarters", "mg/mi", 0, 1e5),
    number("winterRate", "Quarter 1; a blank quarter has the annual rate", "mg/mi", 0, 1e5, need="no"),
    number("springRate", "Quarter 2", "mg/mi", 0, 1e5, need="no"),
    number("summerRate", "Quarter 3", "mg/mi", 0, 1e5, need="no"),
    number("fallRate", "Quarter 4", "mg/mi", 0, 1e5, need="no"),
    words(
        "basis",
        "printed; derived from other printed rates; or inferred from a printed risk",
        allowed=("printed", "derived", "inferred"),
    ),
)
_study_table(
    "exhaustShare",
    "The part of studyRate that is exhaust, and so is added to a run. A toxic with no row has none added.",
    key("pollutantID"),
    share("exhaustShare", "Share"),
)
_study_table(
    "vehicleClassShare",
    "Each class's share of VMT. Other years are interpolated linearly, and control scenario 0 serves those not listed.",
    key("controlNumber", default=0),
    key("yearID"),
    _class(),
    share("classShare", "Share of VMT"),
    group="controlNumber yearID",
    shares="classShare",
)
_study_table(
    "exhaustToxicRate",
    "Exhaust toxics. These win over rates made from exhaustTOGRate.",
    _area(),
    key("yearID"),
    key("quarter"),
    _class(),
    key("pollutantID"),
    number("toxicRate", "Emissions", "mg/mi", 0, 1e5),
)
_study_table(
    "exhaustTOGRate",
    "Exhaust TOG, from which toxic rates are made.",
    _area(),
    key("yearID"),
    key("quarter"),
    _class(),
    key("modelYearID"),
    text_key("technology", "curve, to use toxicTOGCurve; or a technology in exhaustToxicFraction"),
    share("travelFraction", "Share of the class's VMT"),
    number("TOGRate", "FTP TOG on 1990 baseline fuel, after I/M", "g/mi", 0, 1000),
    words("sulfurClass", "A row of sulfurEffect; blank for no adjustment"),
    number("standardScale", "Scale of the normal point for a newer standard; blank is 1", "ratio", 0.001, 1, need="no"),
    number("aggressiveOffset", "TOG added by aggressive driving; blank for no adjustment", "g/mi", 0, 1000, need="no"),
    number("HCRate", "FTP HC, which weighs normal against high emitters; blank is TOGRate", "g/mi", 0, 1000, need="no"),
    group="areaCode yearID quarter vehicleClass",
    shares="travelFraction",
)
_study_table(
    "toxicTOGCurve",
    (
        "The normal and the high emitter's point: "
        "TOG on baseline fuel, and the toxic on the target fuel at 330 ppm sulfur."
    ),
    _area(),
    key("yearID"),
    key("quarter"),
    _class(),
    key("modelYearID"),
    key("pollutantID"),
    number("normalTOG", "Normal emitter's TOG", "g/mi", 1e-6, 1000),
    number("normalToxic", "Its toxic", "mg/mi", 0, 1e5),
    number("highTOG", "High emitter's TOG", "g/mi", 1e-6, 1000),
    number("highToxic", "Its toxic", "mg/mi", 0, 1e5),
)
_study_table(
    "exhaustToxicFraction",
    "Toxics per exhaust TOG in older, heavy and diesel vehicles; docs/toxics.md has the equation.",
    text_key("technology", "Technology"),
    key("pollutantID"),
    number("base", "Constant", "fraction", -1, 1),
    number("benzeneTerm", "Term in benzene", "1/vol %", -1, 1),
    number("aromaticTerm", "Term in aromatics", "1/vol %", -1, 1),
    number("etherTerm", "Relative change at 2.7 wt % oxygen from MTBE or TAME", "ratio", -10, 10),
    number("ethanolTerm", "Relative change at 3.5 wt % oxygen from ethanol or ETBE", "ratio", -10, 10),
    number("MTBETerm", "Fraction added at 2.7 wt % oxygen from MTBE", "fraction", -1, 1),
    number("oxygenCut", "Cut in TOG", "1/wt % oxygen", 0, 0.2),
    number("RVPCut", "Cut in TOG below 8.7 psi, in spring and summer", "1/psi", 0, 0.2),
)
_study_table(
    "sulfurEffect",
    "Exhaust at S ppm of sulfur relative to 330: (S / 330) ^ power × exp(slope × (S − 330)).",
    text_key("sulfurClass", "Kind of vehicle"),
    number("power", "Power", "", -5, 5),
    number("slope", "Slope", "1/ppm", -0.1, 0.1),
)
_study_table(
    "aggressiveDriving",
    "How aggressive driving changes a toxic's share of TOG, from model year 1981.",
    key("pollutantID"),
    number("normalFactor", "In normal emitters", "ratio", 0, 10),
    number("highFactor", "In high emitters", "ratio", 0, 10),
)


def _result(name: str, meaning: str, *columns: Column[Any]) -> None:
    Table(name, metadata, *idents("assessmentID MOVESRunID yearID"), *columns, comment=meaning)


_result(
    "assessment",
    "Each screening estimate of exposure. MOVESRunID is NULL in one with no run.",
    ident("controlNumber"),
    words("scenarios", "Scenarios used"),
    words("label", "What the estimate covers, and its limits"),
    words("studyArea", "The area of the study's own case, or NATION; NULL in any other"),
)
_result(
    "assessmentInput",
    "The input rows that each assessment used.",
    words("inputName", "Their table"),
    words("inputRow", "One row as JSON, with its layer and origin"),
)
_result(
    "toxicTons",
    "Toxics by county. toxicTonsTotal rolls them up.",
    *idents("countyID pollutantID"),
    Column("isUrban", Boolean, comment="The county is urban"),
    words("vehicleClass", "MOBILE5's vehicle class"),
    words("source", "evaporative, exhaust, or exhaust and evaporative"),
    number("tons", "Emissions", "US tons/year"),
)
_result(
    "quarterlyExposure",
    "Screening estimates of exposure. annualExposure has the means.",
    words("areaCode", "Area, or URBAN, RURAL or NATION"),
    words("populationGroup", "Population group"),
    *idents("quarter pollutantID"),
    words("vehicleClass", "MOBILE5's vehicle class"),
    words("source", "evaporative, exhaust, or exhaust and evaporative"),
    number("rate", "Emissions per mile of the whole fleet", "mg/mi"),
    number("exposure", "Exposure", "µg/m³"),
)
_result(
    "cancerRisk",
    "Screening estimates of risk from one year's exposure, which is a lifetime's over its years.",
    words("areaCode", "Area, or URBAN, RURAL or NATION"),
    words("populationGroup", "Population group"),
    ident("pollutantID"),
    words("estimate", "The unit risk used"),
    number("exposure", "Annual exposure", "µg/m³"),
    number("riskPerMillion", "Individual risk", "per million per year"),
    number("residents", "Population, known for the total only", "people"),
    number("cases", "Cancer cases", "per year"),
    number("lifetimeYears", "The lifetime used; NULL is 70", "years"),
)
