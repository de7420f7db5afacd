"""Checks that the method is sound, and that each cohort finds its coefficients."""

import numpy as np

from evapdb.arrays import Bools, Ints
from evapdb.checks.findings import Finding, error, spans, warning
from evapdb.checks.values import blanks
from evapdb.model.refueling import refueled
from evapdb.model.selection import LEAKS, PERMEATION, REFUELING_PROCESSES, ROADS, VENTING
from evapdb.model.settings import CHOICES
from evapdb.model.tables import Tables
from evapdb.physics.equations import EquationError, parse_equation
from evapdb.rows import Rows, shared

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


def check_method(tables: Tables) -> list[Finding]:
    """The year is known, and every setting has a known choice."""
    settings, found = tables["methodSetting"], []
    if not len(tables["year"]):
        found.append(
            error(
                "year", f"The defaults do not cover {tables.year}.", "Choose another --year; the view year lists them."
            )
        )
    for at, (name, choice) in enumerate(zip(settings["setting"], settings["choice"], strict=True)):
        approaches = (
            tables["grossLeakerFrequency"]["approach"].tolist()
            if name == "liquidLeaks" and "grossLeakerFrequency" in tables.inputs
            else []
        )
        if name in CHOICES and choice not in (*CHOICES[name], *approaches):
            found.append(
                error(
                    "methodSetting",
                    f"{name} cannot be {choice!r}.",
                    f"Choose from {', '.join(CHOICES[name])}.",
                    "choice",
                    at,
                )
            )
    return found


def _which(cohorts: Rows, lacking: Bools | Ints) -> str:
    some = cohorts.take(lacking)
    return (
        f"source type {spans(some['sourceTypeID'])}, class {spans(some['regClassID'])}, fuel "
        f"{spans(some['fuelTypeID'])}, model years {spans(some['modelYearID'])}"
    )


@shared(16)
def _base_rates(cohorts: Rows, rates: Rows, table: Rows, processes: tuple[int, ...]) -> list[Finding]:
    rates, found = rates.where(processID=processes), []
    if (lacking := rates["sourceBinID"] < 0).any():
        message = (
            f"There is no rate of process {spans(rates['processID'][lacking])} for "
            f"{_which(cohorts, rates['cohortID'][lacking])}."
        )
        found.append(warning("emissionRateByAge", message, _NOTHING))
    blank = rates.take(~lacking & np.isnan(rates["rate"]))
    needed = np.isin(
        table["sourceBinID"] + table["ageGroupID"], blank["sourceBinID"] + cohorts["ageGroupID"][blank["cohortID"]]
    )
    return found + blanks(table, "emissionRateByAge", "meanBaseRate", needed)


@shared(16)
def _canisters(cohorts: Rows, terms: Rows, table: Rows, model: str) -> list[Finding]:
    cohorts, found = cohorts.take(slice(len(terms))), []
    if (lacking := terms["modelYearGroupID"] < 0).any():
        found.append(warning("cumTVVCoeffs", f"There is no row for {_which(cohorts, lacking)}.", _NOTHING))
    keys = (terms["modelYearGroupID"] * 100 + cohorts["regClassID"]) * 10_000 + cohorts["ageGroupID"]
    needed = np.isin((table["modelYearGroupID"] * 100 + table["regClassID"]) * 10_000 + table["ageGroupID"], keys)
    for column in _COLD_SOAK_COLUMNS[model]:
        found += blanks(table, "cumTVVCoeffs", column, needed)
        for text in sorted(set(table[column][needed]) - {""}) if column.endswith("Equation") else ():
            try:
                parse_equation(text)
            except EquationError as fault:
                found.append(
                    error(
                        "cumTVVCoeffs",
                        f"The equation is refused: {fault}.",
                        "Rewrite it.",
                        column,
                        needed & (table[column] == text),
                    )
                )
    return found


def _permeation(tables: Tables) -> list[Finding]:
    terms, cohorts, found = tables["permeation_terms"], tables.evaporating, []
    bins = np.unique(tables["supply"].where(fuelTypeID=cohorts["fuelTypeID"])["etohThreshID"])
    gaps = {
        "sourceTypeModelYearGroup": terms["tankTemperatureGroupID"] < 0,
        "temperatureAdjustment": np.isnan(terms["termA"]),
        "hcPermeationCoeff": _unmatched(
            tables["permeation_fuel"], len(cohorts), "etohThreshID", tuple(bins[bins >= 0].tolist())
        ),
    }
    for table, lacking in gaps.items():
        if lacking.any():
            found.append(error(table, f"Permeation needs a row for {_which(cohorts, lacking)}.", "Add it."))
    return found


@shared(64)
def _unmatched(rows: Rows, cohorts: int, key: str, labels: tuple[int, ...]) -> Bools:
    """The cohorts that a join lacks for any of these labels."""
    return np.bincount(rows.where(**{key: labels})["cohortID"], minlength=cohorts) < len(labels)


def _venting(tables: Tables) -> list[Finding]:
    found = list(_canisters(tables["cohort"], tables["canister"], tables["cumTVVCoeffs"], tables.settings["coldSoak"]))
    if len(tables["tankVaporGenCoeffs"]) != 4:
        found.append(
            error("tankVaporGenCoeffs", "Venting needs E0 and E10 at low and high altitude.", "Give all four rows.")
        )
    if tables.settings["runningLoss"] == "adjusted":
        if not len(tables["evapTemperatureAdjustment"]):
            found.append(error("evapTemperatureAdjustment", "There is no row for process 12.", "Add it."))
        if fuels := set(tables.evaporating["fuelTypeID"].tolist()) - set(
            tables["evapRVPTemperatureAdjustment"]["fuelTypeID"].tolist()
        ):
            found.append(
                error("evapRVPTemperatureAdjustment", f"There are no rows for fuel type {spans(fuels)}.", "Add them.")
            )
    weights = tables["im_weight"].where(processID=VENTING)
    if (idle := np.isnan(weights["weight"])).any():
        message = (
            f"imFactor has no row for the test of program {spans(weights['IMProgramID'][idle])} in "
            f"{_which(tables['cohort'], weights['cohortID'][idle])}."
        )
        programs = np.isin(tables["imCoverage"]["IMProgramID"], weights["IMProgramID"][idle]) & np.isin(
            tables["imCoverage"]["sourceTypeID"], tables["cohort"]["sourceTypeID"][weights["cohortID"][idle]]
        )
        found.append(
            warning("imCoverage", message, "As in MOVES, it has no effect on them.", "testStandardsID", programs)
        )
    return found


@shared(1024)
def check_coefficients(tables: Tables) -> list[Finding]:
    selection, cohorts, found = tables.selection, tables["cohort"], list[Finding]()
    gross = selection.wants(LEAKS) and tables.settings["liquidLeaks"] != "moves"
    if selection.wants(PERMEATION, VENTING, LEAKS) and len(tables.evaporating):
        rated = tuple(process for process in selection.processes if not (gross and process == LEAKS))
        found += _base_rates(cohorts, tables["base_rate"], tables["emissionRateByAge"], rated)
        found += _permeation(tables) if selection.wants(PERMEATION) else []
        found += _venting(tables) if selection.wants(VENTING) else []
        if gross and (lacking := np.isnan(tables["gross_leaker"]["hotSoak"])).any():
            found.append(
                error(
                    "fuelSystemFraction",
                    f"There are no rows for {_which(cohorts, np.flatnonzero(lacking))}.",
                    "Add them.",
                )
            )
        if gross and len(tables["grossLeakerFrequency"].where(approach=tables.settings["liquidLeaks"])) != 2:
            found.append(
                error("grossLeakerFrequency", "The approach needs a diurnal and a running curve.", "Add both.")
            )
    if selection.wants(*REFUELING_PROCESSES):
        emits = np.logical_or.reduce([refueled(tables, process) for process in REFUELING_PROCESSES]) & (
            cohorts["burnShare"] > 0
        )
        if (lacking := emits & _unmatched(tables["cohort_economy"], len(cohorts), "roadTypeID", ROADS)).any():
            found.append(
                error(
                    "fuelEconomy",
                    f"There are no rows for {_which(cohorts, lacking)}.",
                    "Add them for road types 2 to 5.",
                )
            )
        energy = tables["energyConsumption"]
        if (wrong := (energy["modelYearID"] > tables.year) | (energy["modelYearID"] < tables.year - 40)).any():
            found.append(
                error(
                    "energyConsumption",
                    "These model years are not on the road.",
                    "Vehicles are 0 to 40 years old.",
                    "modelYearID",
                    wrong,
                )
            )
    return found
