"""How THC divides into the other pollutants: hydrocarbons, toxics, and what is left when the toxics are taken out."""

import numpy as np

from evapdb.arrays import Floats, Ints, floored, group_ids
from evapdb.calculators.declare import sql_step, step
from evapdb.calculators.method import Settings
from evapdb.calculators.selection import Selection
from evapdb.ids import HYDROCARBONS, Mode, Pollutant, pol_process_id
from evapdb.rows import Rows

SOURCE = "MOVES5, HC speciation calculator"

#: The column of ``hydrocarbon_part`` for each hydrocarbon but THC.
_HYDROCARBON_COLUMNS: dict[int, str] = {
    Pollutant.NMHC: "NMHC",
    Pollutant.NMOG: "NMOG",
    Pollutant.TOG: "TOG",
    Pollutant.VOC: "VOC",
}


def wants_more_than_thc(selection: Selection, _: Settings) -> bool:
    return selection.pollutants != (Pollutant.THC,)


def wants_toxics(selection: Selection, _: Settings) -> bool:
    return not set(selection.pollutants) <= set(HYDROCARBONS)


@step(grain="processID, pollutantID", source="The selection")
def selected_output(selection: Selection) -> Rows:
    processes, pollutants = zip(*selection.outputs, strict=True)
    return Rows({"processID": processes, "pollutantID": pollutants})


@step(grain="cohort", source=SOURCE, cached=True)
def kind_of_cohort(cohort: Rows) -> Ints:
    """Hydrocarbons differ by fuel, class and model year, which make a *kind* of vehicle, and not by source type."""
    _, kind = group_ids(cohort["fuelTypeID"], cohort["regClassID"], cohort["modelYearID"])
    return kind


@step(grain="kindID", source=SOURCE, cached=True)
def vehicle_kind(cohort: Rows, kind_of_cohort: Ints) -> Rows:
    kinds, first = np.unique(kind_of_cohort, return_index=True)
    return cohort.only("fuelTypeID", "regClassID", "modelYearID").take(first).with_columns(kindID=kinds)


@step(grain="fuelSubtypeID", source="The subtypes in supply")
def sold_subtype(supply: Rows) -> Rows:
    _, first = np.unique(supply["fuelSubtypeID"], return_index=True)
    return supply.only("fuelTypeID", "fuelSubtypeID").take(first)


speciation = sql_step("species/speciation")
hydrocarbon_part = sql_step("species/hydrocarbon_part", when=wants_more_than_thc)
needed_toxic = sql_step("species/needed_toxic")
study_per_thc = sql_step("species/study_per_thc")


@step(grain="process, pollutant, mode, cohort", source="MOVES5, air toxics calculator", when=wants_toxics, cached=True)
def toxic_per_thc(
    selected_output: Rows,
    needed_toxic: Rows,
    study_output: Rows,
    study_per_thc: Rows,
    toxic_per_voc: Rows,
    hydrocarbon_part: Rows,
    vehicle_kind: Rows,
    kind_of_cohort: Ints,
) -> dict[tuple[int, int], dict[Mode, Floats]]:
    """By process and pollutant. NonHAPTOG is NMOG less the integrated species. Nothing is let fall below 0."""
    kinds, cohorts = vehicle_kind["kindID"], np.arange(len(kind_of_cohort))

    def hydrocarbon(process: int, name: str) -> Floats:
        return hydrocarbon_part.where(processID=process).grid(name, kindID=kinds)[kind_of_cohort]

    def toxic(process: int, pollutant: int) -> dict[Mode, Floats]:
        if len(study_output.where(processID=process, pollutantID=pollutant)):
            own = study_per_thc.where(processID=process, pollutantID=pollutant)
            return {mode: own.where(opModeID=mode).grid("perTHC", kindID=kinds)[kind_of_cohort] for mode in Mode}
        per_voc = toxic_per_voc.where(polProcessID=pol_process_id(pollutant, process)).grid("perVOC", cohortID=cohorts)
        return dict.fromkeys(Mode, hydrocarbon(process, "VOC") * floored(per_voc))

    pairs = zip(needed_toxic["processID"].tolist(), needed_toxic["pollutantID"].tolist(), strict=True)
    result = {pair: toxic(*pair) for pair in pairs}
    for process in selected_output.where(pollutantID=Pollutant.NONHAPTOG)["processID"].tolist():
        integrated = needed_toxic.where(processID=process, isIntegrated=1)["pollutantID"].tolist()
        nmog = hydrocarbon(process, "NMOG")
        result[process, Pollutant.NONHAPTOG] = {
            mode: floored(nmog - sum(result[process, pollutant][mode] for pollutant in integrated)) for mode in Mode
        }
    return result


#: Grams of each of a process's selected pollutants per gram of THC: by mode, then by pollutant and cohort.
Species = dict[Mode, Floats]


@step(grain="process, mode, pollutant, cohort", source=SOURCE, cached=True)
def species(
    hydrocarbon_part: Rows | None,
    toxic_per_thc: dict[tuple[int, int], dict[Mode, Floats]] | None,
    selected_output: Rows,
    vehicle_kind: Rows,
    kind_of_cohort: Ints,
) -> dict[int, Species]:
    """The tables above, as arrays. A cohort that has no ratio emits none of that pollutant."""
    kinds = vehicle_kind["kindID"]

    def per_thc(process: int, pollutant: int) -> dict[Mode, Floats]:
        if pollutant == Pollutant.THC:
            return dict.fromkeys(Mode, np.ones(len(kind_of_cohort)))
        if pollutant in _HYDROCARBON_COLUMNS:
            assert hydrocarbon_part is not None
            by_kind = hydrocarbon_part.where(processID=process).grid(_HYDROCARBON_COLUMNS[pollutant], kindID=kinds)
            return dict.fromkeys(Mode, by_kind[kind_of_cohort])
        assert toxic_per_thc is not None
        return toxic_per_thc[process, pollutant]

    result = {}
    for process in np.unique(selected_output["processID"]).tolist():
        ratios = [
            per_thc(process, pollutant)
            for pollutant in selected_output.where(processID=process)["pollutantID"].tolist()
        ]
        result[process] = {mode: np.array([ratio[mode] for ratio in ratios]) for mode in Mode}
    return result
