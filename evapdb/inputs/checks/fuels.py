"""Checks of the fuel supply."""

from collections.abc import Iterable

import numpy as np

from evapdb.arrays import Bools, is_among
from evapdb.calculators.declare import step
from evapdb.calculators.fuel import fuel_types_of
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.refueling import emitting_cohorts
from evapdb.calculators.selection import Selection
from evapdb.calculators.species import wants_more_than_thc
from evapdb.ids import E85, EVAP_PROCESSES, HYDROCARBONS, REFUELING_PROCESSES, Pollutant, Process, pol_process_id
from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.inputs.checks.values import blanks, sums_to_one
from evapdb.rows import Rows
from evapdb.text import spans

GRAIN, SOURCE = "finding", "docs/inputs.md"
#: Gasoline's RVP is 6 to 16 psi, which is 40 to 110 kPa. Below the floor, the weathering equation breaks down.
_MIN_RVP, _MAX_RVP = 3, 20
_LOAD_FUEL = "Load fuelSupply and fuelFormulation for the county; regionCounty too, if the supply has several regions."


def check_fuels(model: CountyModel) -> list[Finding]:
    """Each month has fuel, and the supply joins up."""
    supply, fuels, regions, findings = model["fuelSupply"], model["fuelFormulation"], model["regionCounty"], []
    if len(regions) > 1:
        message = "The county is in two fuel regions."
        findings.append(error("regionCounty", message, "Keep one.", "regionID", np.arange(len(regions))))
    if absent := set(model.selection.months) - set(supply["monthGroupID"].tolist()):
        findings.append(error("fuelSupply", f"There is no fuel for month {spans(absent)} of {model.year}.", _LOAD_FUEL))

    sold = supply["marketShare"] != 0
    in_use = is_among(fuels["fuelFormulationID"], supply["fuelFormulationID"][sold])
    if (unknown := sold & ~is_among(supply["fuelFormulationID"], fuels["fuelFormulationID"])).any():
        message = f"{spans(supply['fuelFormulationID'][unknown])} joins to nothing."
        remedy = "Correct it, or add it to fuelFormulation."
        findings.append(error("fuelSupply", message, remedy, "fuelFormulationID", unknown))
    elif (unknown := in_use & ~is_among(fuels["fuelSubtypeID"], model["fuelSubtype"]["fuelSubtypeID"])).any():
        message = f"{spans(fuels['fuelSubtypeID'][unknown])} joins to nothing."
        remedy = "The view fuelSubtype lists the subtypes."
        findings.append(error("fuelFormulation", message, remedy, "fuelSubtypeID", unknown))
    return findings


def _fuel_types(processes: Iterable[int], selection: Selection, cohort: Rows, control: Rows | None) -> list[int]:
    """The fuel types that emit in those of these processes that are selected."""
    selected = set(processes) & set(selection.processes)
    emitting = (emitting_cohorts(process, cohort, control)["fuelTypeID"].tolist() for process in selected)
    return sorted(set().union(*emitting))


def _on_sale(typed_supply: Rows, needed: list[int]) -> list[Finding]:
    """Each month has these fuel types, and the shares of each sum to 1."""
    mine = np.flatnonzero(is_among(typed_supply["fuelTypeID"], needed))
    shares = sums_to_one(typed_supply.take(mine), "fuelSupply", "marketShare", ["monthGroupID", "fuelTypeID"])
    findings = [share.among(mine) for share in shares]
    for fuel in needed:
        absent = np.setdiff1d(typed_supply["monthGroupID"], typed_supply.where(fuelTypeID=fuel)["monthGroupID"])
        if len(absent):
            remedy = "Add it, or leave the fuel out with --fuel-type."
            if fuel == E85:
                remedy += " If no E85 is sold, say so in fuelUsageFraction."
            message = f"Vehicles burn fuel type {fuel}, but month {spans(absent)} has none."
            findings.append(error("fuelSupply", message, remedy))
    return findings


def formulations_in(sold: Rows, fuels: Rows) -> Bools:
    """The rows of ``fuelFormulation`` that some rows of ``supply`` come from."""
    return is_among(fuels["fuelFormulationID"], sold["fuelFormulationID"])


def _volatility(sold: Rows, fuels: Rows) -> list[Finding]:
    """The RVP and ethanol of the fuels that evaporate."""
    table, evaporates, rvp = "fuelFormulation", formulations_in(sold, fuels), fuels["RVP"]
    findings = blanks(fuels, table, "RVP", evaporates) + blanks(fuels, table, "ETOHVolume", evaporates)
    if (wrong := evaporates & (rvp > _MAX_RVP)).any():
        message = f"{rvp[wrong][0]:g} is too high for gasoline or E85, and looks like kPa."
        remedy = f"Give at most {_MAX_RVP} psi, or name the unit: RVP (kPa) in a heading, rvp=60kPa in a change."
        findings.append(error(table, message, remedy, "RVP", wrong))
    if (wrong := evaporates & (rvp < _MIN_RVP)).any():
        message = f"{rvp[wrong][0]:g} is too low for gasoline or E85."
        findings.append(error(table, message, "Give the RVP in psi.", "RVP", wrong))
    if (wrong := formulations_in(sold.where(etohThreshID=-1), fuels) & (fuels["ETOHVolume"] >= 0)).any():
        message = f"{fuels['ETOHVolume'][wrong][0]:g} is in no bin of etohBin."
        findings.append(error(table, message, "Give less than 100.", "ETOHVolume", wrong))
    return findings


def _refitted(sold: Rows, fuels: Rows) -> list[Finding]:
    refitted = sold.take(sold["fuelSubtypeID"] != sold["givenSubtypeID"])
    if not len(refitted):
        return []
    message = f"Subtype {refitted['givenSubtypeID'][0]} does not fit {refitted['ETOHVolume'][0]:g} % ethanol."
    remedy = f"As in MOVES, it is taken as subtype {refitted['fuelSubtypeID'][0]}."
    return [warning("fuelFormulation", message, remedy, "fuelSubtypeID", formulations_in(refitted, fuels))]


def _energy_content(sold: Rows) -> list[Finding]:
    lacking = sold.take(~(sold["kilojoulesPerGallon"] > 0))
    if not len(lacking):
        return []
    message = f"Subtype {spans(lacking['fuelSubtypeID'])} has no energyContent, or its fuel type no fuelDensity."
    return [error("fuelSubtype", message, "Fill them in, so that energy can be turned into gallons.")]


@step(grain=GRAIN, source=SOURCE, cached=True)
def check_fuel_needs(
    fuelSupply: Rows,
    fuelFormulation: Rows,
    fuelSubtype: Rows,
    supply: Rows,
    cohort: Rows,
    refueling_control: Rows | None,
    energy_for_refueling: Rows | None,
    selection: Selection,
) -> list[Finding]:
    """Each fuel that the cohorts burn is on sale, with the properties that its processes need."""
    tables = {"fuelFormulation": fuelFormulation, "fuelSubtype": fuelSubtype}
    typed = fuelSupply.with_columns(fuelTypeID=fuel_types_of(tables, fuelSupply["fuelFormulationID"]))
    if ((typed["fuelTypeID"] < 0) & (typed["marketShare"] != 0)).any():
        return []  # check_fuels has named the key that joins to nothing

    def fuel_types(*processes: int) -> list[int]:
        return _fuel_types(processes, selection, cohort, refueling_control)

    volatile = fuel_types(*EVAP_PROCESSES, Process.REFUELING_VAPOR)
    by_energy = energy_for_refueling is not None and len(energy_for_refueling) > 0
    has_species = selection.pollutants != (Pollutant.THC,)
    needed = fuel_types(*Process) if by_energy or has_species else volatile

    findings = _on_sale(typed, needed) + _volatility(supply.where(fuelTypeID=volatile), fuelFormulation)
    if has_species:
        findings += _refitted(supply.where(fuelTypeID=needed), fuelFormulation)
    if by_energy:
        findings += _energy_content(supply.where(fuelTypeID=fuel_types(*REFUELING_PROCESSES)))
    return findings


@step(grain=GRAIN, source=SOURCE, when=wants_more_than_thc, cached=True)
def check_speciation(
    speciation: Rows, cohort: Rows, refueling_control: Rows | None, selection: Selection
) -> list[Finding]:
    findings = []
    for process in selection.processes:
        terms = speciation.where(
            processID=process, fuelTypeID=_fuel_types([process], selection, cohort, refueling_control)
        )
        pollutants = set(selection.pollutants_of(process))
        has_toxics = not pollutants <= set(HYDROCARBONS)  # which come from VOC or from TOG
        bases = [Pollutant.NMOG] if has_toxics or not pollutants.isdisjoint((Pollutant.NMOG, Pollutant.TOG)) else []
        bases += [Pollutant.VOC] if has_toxics or Pollutant.VOC in pollutants else []
        for base in bases:
            if (lacking := terms[f"{base.name}Rows"] != 1).any():
                message = (
                    f"polProcessID {pol_process_id(base, process)} does not have exactly one row for each class and "
                    f"model year of subtype {spans(terms['fuelSubtypeID'][lacking])}."
                )
                remedy = "As in MOVES, a cohort with none is left out of that pollutant."
                findings.append(warning("hcSpeciation", message, remedy))
    return findings


FUEL_CHECKS = (check_fuel_needs, check_speciation)
