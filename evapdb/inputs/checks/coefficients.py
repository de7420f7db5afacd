"""Checks that the method is sound, and that each cohort finds its coefficients."""

import numpy as np

from evapdb.arrays import Bools, Ints, is_among
from evapdb.calculators.declare import selects, step
from evapdb.calculators.leaks import uses_base_rates, uses_gross_leakers
from evapdb.calculators.method import CHOICES, Settings
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.refueling import refueled
from evapdb.calculators.selection import Selection
from evapdb.ids import DRIVEN_ROADS, REFUELING_PROCESSES, Process
from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.inputs.checks.values import blanks
from evapdb.physics.equations import EquationError, parse_equation
from evapdb.rows import Rows
from evapdb.text import spans

GRAIN, SOURCE = "finding", "docs/inputs.md"
#: By choice of coldSoak: the columns of cumTVVCoeffs that it needs.
_COLD_SOAK_COLUMNS = {
    "canister": (
        "tankSize",
        "tankFillFraction",
        "averageCanisterCapacity",
        "backPurgeFactor",
        "leakFraction",
        "tvvEquation",
        "leakEquation",
    ),
    "quadratic": ("tvvTermB", "tvvTermC"),
}
_NOTHING = "As in MOVES, they emit nothing here."


def check_method(model: CountyModel) -> list[Finding]:
    """The year is known, and every setting has a known choice."""
    findings = []
    if not len(model["year"]):
        remedy = "Choose another --year; the view year lists them."
        findings.append(error("year", f"The defaults do not cover {model.year}.", remedy))
    approaches = model["grossLeakerFrequency"]["approach"].tolist() if "grossLeakerFrequency" in model else []
    choices = CHOICES | {"liquidLeaks": (*CHOICES["liquidLeaks"], *approaches)}
    for index, (name, choice) in enumerate(model["methodSetting"].lookup("setting", "choice").items()):
        if name in choices and choice not in choices[name]:
            remedy = f"Choose from {', '.join(CHOICES[name])}."
            findings.append(error("methodSetting", f"{name} cannot be {choice!r}.", remedy, "choice", index))
    return findings


def _which(cohorts: Rows, lacking: Bools | Ints) -> str:
    some = cohorts.take(lacking)
    return (
        f"source type {spans(some['sourceTypeID'])}, class {spans(some['regClassID'])}, fuel "
        f"{spans(some['fuelTypeID'])}, model years {spans(some['modelYearID'])}"
    )


def _lacks_any(rows: Rows, cohorts: Rows, **wanted: Ints | tuple[int, ...]) -> Bools:
    """The cohorts for which a join has no row at one of these values of a column."""
    return (rows.count(cohortID=cohorts["cohortID"], **wanted) == 0).any(axis=1)


def _with_base_rates(selection: Selection, settings: Settings) -> list[int]:
    processes = [process for process in selection.processes if process in (Process.PERMEATION, Process.VENTING)]
    return [*processes, Process.LEAKS] if uses_base_rates(selection, settings) else processes


@step(grain=GRAIN, source=SOURCE, when=lambda *asked: bool(_with_base_rates(*asked)), cached=True)
def check_base_rates(
    base_rate: Rows, cohort: Rows, emissionRateByAge: Rows, selection: Selection, settings: Settings
) -> list[Finding]:
    rates, findings = base_rate.where(processID=_with_base_rates(selection, settings)), []
    if (lacking := rates["sourceBinID"] < 0).any():
        whose = _which(cohort, rates["cohortID"][lacking])
        message = f"There is no rate of process {spans(rates['processID'][lacking])} for {whose}."
        findings.append(warning("emissionRateByAge", message, _NOTHING))
    # A sourceBinID ends in zeros, so adding the age group makes one key of the two.
    blank = rates.take(~lacking & np.isnan(rates["rate"]))
    blank_keys = blank["sourceBinID"] + cohort["ageGroupID"][blank["cohortID"]]
    needed = is_among(emissionRateByAge["sourceBinID"] + emissionRateByAge["ageGroupID"], blank_keys)
    return findings + blanks(emissionRateByAge, "emissionRateByAge", "meanBaseRate", needed)


@step(grain=GRAIN, source=SOURCE, when=selects(Process.PERMEATION), cached=True)
def check_permeation(
    temperature_response: Rows, ethanol_response: Rows, supply: Rows, evaporating: Rows
) -> list[Finding]:
    bins = np.unique(supply.where(fuelTypeID=evaporating["fuelTypeID"])["etohThreshID"])
    gaps = {
        "sourceTypeModelYearGroup": temperature_response["groupIndex"] < 0,
        "temperatureAdjustment": np.isnan(temperature_response["tempAdjustTermA"]),
        "hcPermeationCoeff": _lacks_any(ethanol_response, evaporating, etohThreshID=bins[bins >= 0]),
    }
    return [
        error(table, f"Permeation needs a row for {_which(evaporating, lacking)}.", "Add it.")
        for table, lacking in gaps.items()
        if lacking.any()
    ]


def _refused_equations(table: Rows, column: str, needed: Bools) -> list[Finding]:
    findings = []
    for text in sorted(set(table[column][needed]) - {""}):
        try:
            parse_equation(text)
        except EquationError as fault:
            rows = needed & (table[column] == text)
            findings.append(error("cumTVVCoeffs", f"The equation is refused: {fault}.", "Rewrite it.", column, rows))
    return findings


@step(grain=GRAIN, source=SOURCE, when=selects(Process.VENTING), cached=True)
def check_tanks(cohort_tank: Rows, evaporating: Rows, cumTVVCoeffs: Rows, settings: Settings) -> list[Finding]:
    def key(group: Ints, rows: Rows) -> Ints:
        return (group * 100 + rows["regClassID"]) * 10_000 + rows["ageGroupID"]

    findings = []
    if (lacking := cohort_tank["modelYearGroupID"] < 0).any():
        findings.append(warning("cumTVVCoeffs", f"There is no row for {_which(evaporating, lacking)}.", _NOTHING))
    needed = is_among(
        key(cumTVVCoeffs["modelYearGroupID"], cumTVVCoeffs), key(cohort_tank["modelYearGroupID"], evaporating)
    )
    for column in _COLD_SOAK_COLUMNS[settings["coldSoak"]]:
        findings += blanks(cumTVVCoeffs, "cumTVVCoeffs", column, needed)
        if column.endswith("Equation"):
            findings += _refused_equations(cumTVVCoeffs, column, needed)
    return findings


@step(grain=GRAIN, source=SOURCE, when=selects(Process.VENTING), cached=True)
def check_venting(
    tankVaporGenCoeffs: Rows,
    evapTemperatureAdjustment: Rows,
    evapRVPTemperatureAdjustment: Rows,
    evaporating: Rows,
    settings: Settings,
) -> list[Finding]:
    findings = []
    if len(tankVaporGenCoeffs) != 4:
        message = "Venting needs E0 and E10 at low and high altitude."
        findings.append(error("tankVaporGenCoeffs", message, "Give all four rows."))
    if settings["runningLoss"] == "adjusted" and len(evaporating):
        if not len(evapTemperatureAdjustment):
            findings.append(error("evapTemperatureAdjustment", "There is no row for process 12.", "Add it."))
        if fuels := np.setdiff1d(evaporating["fuelTypeID"], evapRVPTemperatureAdjustment["fuelTypeID"]).tolist():
            message = f"There are no rows for fuel type {spans(fuels)}."
            findings.append(error("evapRVPTemperatureAdjustment", message, "Add them."))
    return findings


@step(grain=GRAIN, source=SOURCE, when=selects(Process.VENTING), cached=True)
def check_im_factors(im_program: Rows, imCoverage: Rows, cohort: Rows) -> list[Finding]:
    programs = im_program.where(processID=Process.VENTING)
    unmatched = programs.take(np.isnan(programs["weight"]))
    if not len(unmatched):
        return []
    whose = _which(cohort, unmatched["cohortID"])
    message = f"imFactor has no row for the test of program {spans(unmatched['IMProgramID'])} in {whose}."
    rows = is_among(imCoverage["IMProgramID"], unmatched["IMProgramID"])
    rows &= is_among(imCoverage["sourceTypeID"], cohort["sourceTypeID"][unmatched["cohortID"]])
    return [warning("imCoverage", message, "As in MOVES, it has no effect on them.", "testStandardsID", rows)]


@step(grain=GRAIN, source=SOURCE, when=uses_gross_leakers, cached=True)
def check_gross_leakers(
    gross_leaker: Rows, grossLeakerFrequency: Rows, evaporating: Rows, settings: Settings
) -> list[Finding]:
    findings = []
    if (lacking := np.isnan(gross_leaker["hotSoakPerHour"])).any():
        findings.append(
            error("fuelSystemFraction", f"There are no rows for {_which(evaporating, lacking)}.", "Add them.")
        )
    if len(grossLeakerFrequency.where(approach=settings["liquidLeaks"])) != 2:
        findings.append(error("grossLeakerFrequency", "The approach needs a diurnal and a running curve.", "Add both."))
    return findings


@step(grain=GRAIN, source=SOURCE, when=selects(*REFUELING_PROCESSES), cached=True)
def check_fuel_economy(cohort_economy: Rows, refueling_control: Rows, cohort: Rows) -> list[Finding]:
    emitting = np.union1d(*(refueled(refueling_control, process) for process in REFUELING_PROCESSES))
    needs_rows = is_among(cohort["cohortID"], emitting) & (cohort["burnShare"] > 0)
    lacking = needs_rows & _lacks_any(cohort_economy, cohort, roadTypeID=DRIVEN_ROADS)
    if not lacking.any():
        return []
    return [
        error("fuelEconomy", f"There are no rows for {_which(cohort, lacking)}.", "Add them for road types 2 to 5.")
    ]


@step(grain=GRAIN, source=SOURCE, when=selects(*REFUELING_PROCESSES), cached=True)
def check_energy(energyConsumption: Rows, model_year: Rows) -> list[Finding]:
    wrong = ~is_among(energyConsumption["modelYearID"], model_year["modelYearID"])
    if not wrong.any():
        return []
    message, remedy = "These model years are not on the road.", "Vehicles are 0 to 40 years old."
    return [error("energyConsumption", message, remedy, "modelYearID", wrong)]


COEFFICIENT_CHECKS = (
    check_base_rates,
    check_permeation,
    check_tanks,
    check_venting,
    check_im_factors,
    check_gross_leakers,
    check_fuel_economy,
    check_energy,
)
