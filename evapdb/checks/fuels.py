"""Checks of the fuel supply."""

import numpy as np

from evapdb.arrays import Bools
from evapdb.checks.findings import Finding, error, spans, warning
from evapdb.checks.values import blanks, sums_to_one
from evapdb.model.fuels import fuel_types_of
from evapdb.model.refueling import refueled
from evapdb.model.selection import EVAP_PROCESSES, NMHC, NMOG, REFUELING_PROCESSES, REFUELING_VAPOR, THC, VOC
from evapdb.model.tables import Tables
from evapdb.rows import Rows, shared

#: Gasoline's RVP is 6 to 16 psi, which is 40 to 110 kPa. Below the floor, the weathering equation breaks down.
_KPA_FLOOR, _LEAST_RVP = 25, 3
_LOAD_FUEL = "Load fuelSupply and fuelFormulation for the county; regionCounty too, if the supply has several regions."


def check_fuels(tables: Tables) -> list[Finding]:
    """The supply joins up, and its shares sum to 1."""
    supply, fuels, found = tables["fuelSupply"], tables["fuelFormulation"], []
    if len(tables["regionCounty"]) > 1:
        found.append(
            error(
                "regionCounty",
                "The county is in two fuel regions.",
                "Keep one.",
                "regionID",
                np.arange(len(tables["regionCounty"])),
            )
        )
    if absent := set(tables.selection.months) - set(supply["monthGroupID"].tolist()):
        found.append(error("fuelSupply", f"There is no fuel for month {spans(absent)} of {tables.year}.", _LOAD_FUEL))
    sold = supply["marketShare"] != 0
    if (unknown := sold & ~np.isin(supply["fuelFormulationID"], fuels["fuelFormulationID"])).any():
        message = f"{spans(supply['fuelFormulationID'][unknown])} joins to nothing."
        return [
            *found,
            error("fuelSupply", message, "Correct it, or add it to fuelFormulation.", "fuelFormulationID", unknown),
        ]
    in_use = np.isin(fuels["fuelFormulationID"], supply["fuelFormulationID"][sold])
    if (unknown := in_use & ~np.isin(fuels["fuelSubtypeID"], tables["fuelSubtype"]["fuelSubtypeID"])).any():
        message = f"{spans(fuels['fuelSubtypeID'][unknown])} joins to nothing."
        return [
            *found,
            error("fuelFormulation", message, "The view fuelSubtype lists the subtypes.", "fuelSubtypeID", unknown),
        ]
    return found


def _fuel_types(tables: Tables, processes: tuple[int, ...]) -> list[int]:
    """The fuel types that emit in those of these processes that are selected."""
    cohorts = tables["cohort"]
    emits = np.zeros(len(cohorts), dtype=bool)
    for process in set(processes) & set(tables.selection.processes):
        emits |= refueled(tables, process) if process in REFUELING_PROCESSES else cohorts["evaporates"] > 0
    return np.unique(cohorts["fuelTypeID"][emits]).tolist()


@shared(64)
def _unspeciated(cohorts: Rows, factors: Rows, sold: tuple[tuple[int, int], ...], key: int) -> list[int]:
    """The subtypes on sale that lack a factor for some cohort."""
    have = factors.where(polProcessID=key)
    return [
        subtype
        for fuel, subtype in sold
        if len(have.where(fuelSubtypeID=subtype)) != len(cohorts.where(fuelTypeID=fuel))
    ]


@shared(256)
def check_fuel_needs(tables: Tables) -> list[Finding]:
    """Each fuel that the cohorts burn is on sale, with the properties that its processes need."""
    supply, fuels, selection, found = tables["fuelSupply"], tables["fuelFormulation"], tables.selection, list[Finding]()
    volatile = _fuel_types(tables, (*EVAP_PROCESSES, REFUELING_VAPOR))
    by_energy = len(tables.inputs.get("energyConsumption", ())) > 0
    needed = _fuel_types(tables, selection.processes) if by_energy or selection.pollutants != (THC,) else volatile
    typed = supply.with_columns(fuelTypeID=fuel_types_of(tables.inputs, supply["fuelFormulationID"]))
    if ((typed["fuelTypeID"] < 0) & (supply["marketShare"] != 0)).any():
        return found  # check_fuels has named the key that joins to nothing
    mine = np.isin(typed["fuelTypeID"], needed)
    found += [
        each.among(np.flatnonzero(mine))
        for each in sums_to_one(typed.take(mine), "fuelSupply", "marketShare", ["monthGroupID", "fuelTypeID"])
    ]
    for fuel in needed:
        if absent := set(supply["monthGroupID"].tolist()) - set(typed.where(fuelTypeID=fuel)["monthGroupID"].tolist()):
            remedy = (
                "Add it, or leave the fuel out with --fuel-type."
                + " If no E85 is sold, say so in fuelUsageFraction." * (fuel == 5)
            )
            found.append(
                error("fuelSupply", f"Vehicles burn fuel type {fuel}, but month {spans(absent)} has none.", remedy)
            )

    joined = tables["supply"].where(fuelTypeID=needed)

    def formulations(which: Bools) -> Bools:
        return np.isin(fuels["fuelFormulationID"], joined["fuelFormulationID"][which])

    evaporates = formulations(np.isin(joined["fuelTypeID"], volatile))
    found += blanks(fuels, "fuelFormulation", "RVP", evaporates) + blanks(
        fuels, "fuelFormulation", "ETOHVolume", evaporates
    )
    if (wrong := evaporates & (fuels["RVP"] > _KPA_FLOOR)).any():
        message = f"{fuels['RVP'][wrong][0]:g} looks like kPa."
        found.append(
            warning("fuelFormulation", message, "It is used as given, in psi. 1 psi is 6.895 kPa.", "RVP", wrong)
        )
    if (wrong := evaporates & (fuels["RVP"] < _LEAST_RVP)).any():
        found.append(
            error(
                "fuelFormulation",
                f"{fuels['RVP'][wrong][0]:g} is too low for gasoline or E85.",
                "Give the RVP in psi.",
                "RVP",
                wrong,
            )
        )
    if (wrong := evaporates & (fuels["ETOHVolume"] >= 0) & formulations(joined["etohThreshID"] < 0)).any():
        found.append(
            error(
                "fuelFormulation",
                f"{fuels['ETOHVolume'][wrong][0]:g} is in no bin of etohBin.",
                "Give less than 100.",
                "ETOHVolume",
                wrong,
            )
        )
    if (refitted := joined["fuelSubtypeID"] != joined["givenSubtypeID"]).any() and selection.pollutants != (THC,):
        message = (
            f"Subtype {joined['givenSubtypeID'][refitted][0]} does not fit "
            f"{joined['ETOHVolume'][refitted][0]:g} % ethanol."
        )
        remedy = f"As in MOVES, it is taken as subtype {joined['fuelSubtypeID'][refitted][0]}."
        found.append(warning("fuelFormulation", message, remedy, "fuelSubtypeID", formulations(refitted)))
    if (
        by_energy
        and (
            wrong := ~(joined["kilojoulesPerGallon"] > 0)
            & np.isin(joined["fuelTypeID"], _fuel_types(tables, REFUELING_PROCESSES))
        ).any()
    ):
        message = (
            f"Subtype {spans(joined['fuelSubtypeID'][wrong])} has no energyContent, or its fuel type no fuelDensity."
        )
        found.append(error("fuelSubtype", message, "Fill them in, so that energy can be turned into gallons."))

    for process, pollutant in selection.outputs:
        if pollutant not in (THC, NMHC):
            sold = joined.where(fuelTypeID=_fuel_types(tables, (process,)))
            pairs = tuple(sorted(set(zip(sold["fuelTypeID"].tolist(), sold["fuelSubtypeID"].tolist(), strict=True))))
            key = (VOC if pollutant == VOC else NMOG) * 100 + process
            if lacking := _unspeciated(tables["cohort"], tables["speciation"], pairs, key):
                message = (
                    f"polProcessID {key} does not have exactly one row for each class and model year of subtype "
                    f"{spans(lacking)}."
                )
                found.append(
                    warning("hcSpeciation", message, "As in MOVES, a cohort with none is left out of that pollutant.")
                )
    return found
