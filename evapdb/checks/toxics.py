"""What a run's toxics need, and which factors they get."""

import numpy as np

from evapdb.calculators import fleet, fuel, refueling, species
from evapdb.checks.findings import Finding, error, note, warning
from evapdb.checks.fuels import formulations_in
from evapdb.ids import GASOLINE, HYDROCARBONS, POLLUTANT_NAMES, REFUELING_PROCESSES, Pollutant, pol_process_id
from evapdb.model.county import Model
from evapdb.rows import Rows
from evapdb.text import spans


def _benzene_content(sold: Rows, fuels: Rows) -> list[Finding]:
    blank, found = sold.take(np.isnan(sold["benzeneContent"])), []
    is_gasoline = blank["fuelTypeID"] == GASOLINE
    if is_gasoline.any():
        message, rows = "The value is blank, and benzene needs it.", formulations_in(blank.take(is_gasoline), fuels)
        found.append(error("fuelFormulation", message, "Fill it in.", "benzeneContent", rows))
    if not is_gasoline.all():
        message = f"Fuel type {spans(blank['fuelTypeID'][~is_gasoline])} has no benzene content."
        found.append(warning("fuelFormulation", message, "It adds no benzene.", "benzeneContent"))
    return found


def _by_equation(model: Model, sold: Rows, process: int, pollutant: int) -> list[Finding]:
    fuels, name = model["fuelFormulation"], POLLUTANT_NAMES[pollutant]
    found = [note(f"The factors for {name} are EPA's 1999 equations (EPA420-R-99-029), which are not MOVES5's.")]
    if pollutant == Pollutant.BENZENE:
        found += _benzene_content(sold, fuels)

    negative = np.zeros(len(fuels), dtype=bool)
    for month_id in model.selection.months:
        month = model.given(month_id=month_id)
        ratios = month[species.toxic_per_tog].where(processID=process, pollutantID=pollutant)
        negative |= formulations_in(month[fuel.month_supply].take(ratios["blendIndex"][ratios["perTOG"] < 0]), fuels)
    negative &= formulations_in(sold, fuels)
    if negative.any():
        message = f"The equation for {name} goes below 0 on this much RVP or oxygen, and 0 is used."
        remedy = "--set toxicsRVP=capped holds RVP to 8.7 psi in it."
        found.append(warning("fuelFormulation", message, remedy, "RVP", negative))
    return found


def _by_ratio(model: Model, cohorts: Rows, sold: Rows, key: int) -> list[Finding]:
    table = "minorHAPRatio" if len(model["minorHAPRatio"].where(polProcessID=key)) else "pahGasRatio"
    kinds = model[species.vehicle_kind].take(np.unique(model[species.kind_of_cohort][cohorts["cohortID"]]))
    ratios = model[species.voc_ratio].where(polProcessID=key, kindID=kinds["kindID"])
    found = [note(f"Pollutants with a ratio in {table} are VOC times that ratio.")]
    if (ratios["modelYearGroups"] > 1).any():
        found.append(error(table, f"The model years of polProcessID {key} overlap.", "Give each year one row."))
    lacking = [
        subtype
        for subtype, fuel_type in sold.lookup("fuelSubtypeID", "fuelTypeID").items()
        if len(ratios.where(fuelSubtypeID=subtype)) < len(kinds.where(fuelTypeID=fuel_type))
    ]
    if lacking:
        message = f"polProcessID {key} has no ratio for some model years of fuel subtype {spans(lacking)}."
        found.append(warning(table, message, "As in MOVES, they add nothing to it."))
    return found


def check_toxics(model: Model) -> list[Finding]:
    found = []
    for process, pollutant in model.selection.outputs:
        if pollutant in HYDROCARBONS:
            continue
        control = model[refueling.refueling_control] if process in REFUELING_PROCESSES else None
        cohorts = refueling.emitting_cohorts(process, model[fleet.cohort], control)
        sold = model[fuel.supply].where(fuelTypeID=np.unique(cohorts["fuelTypeID"]))
        if len(model[species.study_output].where(processID=process, pollutantID=pollutant)):
            found += _by_equation(model, sold, process, pollutant)
        else:
            found += _by_ratio(model, cohorts, sold, pol_process_id(pollutant, process))
    return found
