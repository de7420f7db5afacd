"""What a run's toxics need, and which factors they get."""

import numpy as np

from evapdb.arrays import Bools
from evapdb.checks.findings import Finding, error, note, spans, warning
from evapdb.model.refueling import refueled
from evapdb.model.selection import BENZENE, EVAP_PROCESSES, HYDROCARBONS, POLLUTANT_NAMES
from evapdb.model.tables import Tables
from evapdb.model.toxics import by_equation, toxic_per_tog
from evapdb.rows import Rows, shared


def _equation(tables: Tables, sold: Rows, process: int, pollutant: int) -> list[Finding]:
    fuels, name = tables["fuelFormulation"], POLLUTANT_NAMES[pollutant]
    found = [note(f"The factors for {name} are EPA's 1999 equations (EPA420-R-99-029), which are not MOVES5's.")]

    def rows(which: Bools) -> Bools:
        return np.isin(fuels["fuelFormulationID"], sold.take(which)["fuelFormulationID"])

    if pollutant == BENZENE:
        blank, is_gasoline = np.isnan(sold["benzeneContent"]), sold["fuelTypeID"] == 1
        if (blank & is_gasoline).any():
            message = "The value is blank, and benzene needs it."
            found.append(error("fuelFormulation", message, "Fill it in.", "benzeneContent", rows(blank & is_gasoline)))
        if (blank & ~is_gasoline).any():
            message = f"Fuel type {spans(sold['fuelTypeID'][blank & ~is_gasoline])} has no benzene content."
            found.append(warning("fuelFormulation", message, "It adds no benzene.", "benzeneContent"))
    if (negative := toxic_per_tog(tables, sold, process, pollutant).min(axis=0) < 0).any():
        message = f"The equation for {name} goes below 0 on this much RVP or oxygen, and 0 is used."
        remedy = "--set toxicsRVP=capped holds RVP to 8.7 psi in it."
        found.append(warning("fuelFormulation", message, remedy, "RVP", rows(negative)))
    return found


def _ratio(tables: Tables, cohorts: Rows, sold: Rows, process: int, pollutant: int) -> list[Finding]:
    key = pollutant * 100 + process
    table = "minorHAPRatio" if len(tables["minorHAPRatio"].where(polProcessID=key)) else "pahGasRatio"
    ratios = tables["species_ratio"].where(polProcessID=key, cohortID=cohorts["cohortID"])
    found = [note(f"Pollutants with a ratio in {table} are VOC times that ratio.")]
    if (ratios["groups"] > 1).any():
        found.append(error(table, f"The model years of polProcessID {key} overlap.", "Give each year one row."))
    lacking = [
        subtype
        for fuel, subtype in zip(sold["fuelTypeID"], sold["fuelSubtypeID"], strict=True)
        if len(ratios.where(fuelSubtypeID=subtype)) < len(cohorts.where(fuelTypeID=fuel))
    ]
    if lacking:
        message = f"polProcessID {key} has no ratio for some model years of fuel subtype {spans(lacking)}."
        found.append(warning(table, message, "As in MOVES, they add nothing to it."))
    return found


@shared(64)
def check_toxics(tables: Tables) -> list[Finding]:
    found = []
    for process, pollutant in tables.selection.outputs:
        if pollutant in HYDROCARBONS:
            continue
        cohorts = tables.evaporating if process in EVAP_PROCESSES else tables["cohort"].take(refueled(tables, process))
        sold = tables["supply"].where(fuelTypeID=np.unique(cohorts["fuelTypeID"]))
        if by_equation(tables, process, pollutant):
            found += _equation(tables, sold, process, pollutant)
        else:
            found += _ratio(tables, cohorts, sold, process, pollutant)
    return found
