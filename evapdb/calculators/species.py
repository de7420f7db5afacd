"""How THC divides into the other pollutants: hydrocarbons, benzene and MTBE, and anything with a ratio to VOC."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Floats, Ints, group_ids, is_among
from evapdb.calculators.declare import sql_step, step
from evapdb.calculators.method import Constants, Settings
from evapdb.calculators.selection import Selection
from evapdb.ids import HYDROCARBONS, Mode, Pollutant, Process
from evapdb.physics.toxics import toxic_in_liquid, toxic_in_vapor
from evapdb.rows import Rows, stack

SOURCE = "MOVES5, HC speciation calculator"
STUDY = "EPA420-R-99-029, section 3"

#: The column of ``hydrocarbon_part`` for each hydrocarbon but THC.
_HYDROCARBON_COLUMNS: dict[int, str] = {
    Pollutant.NMHC: "NMHC",
    Pollutant.NMOG: "NMOG",
    Pollutant.TOG: "TOG",
    Pollutant.VOC: "VOC",
}


@dataclass(frozen=True)
class StudyToxic:
    volume_column: str  #: in ``fuelFormulation``
    density_constant: str  #: in ``modelConstant``


#: The toxics that the 1999 study has equations for.
STUDY_TOXICS: dict[int, StudyToxic] = {
    Pollutant.BENZENE: StudyToxic("benzeneContent", "benzeneDensity"),
    Pollutant.MTBE: StudyToxic("MTBEVolume", "MTBEDensity"),
}
#: The study's name for the vapor of each process and mode. Leaks and spills are whole fuel.
_STUDY_VAPORS: dict[int, dict[Mode, str]] = {
    Process.PERMEATION: dict.fromkeys(Mode, "resting"),
    Process.VENTING: {Mode.HOT_SOAK: "hot soak", Mode.COLD_SOAK: "diurnal", Mode.OPERATING: "running"},
    Process.REFUELING_VAPOR: dict.fromkeys(Mode, "refueling"),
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
    """Species differ by fuel, class and model year, which make a *kind* of vehicle, and not by source type."""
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
voc_ratio = sql_step("species/voc_ratio")
toxic_per_thc = sql_step("species/toxic_per_thc", when=wants_toxics)


@step(grain="processID, pollutantID", source=STUDY)
def study_output(selected_output: Rows, minorHAPRatio: Rows, pahGasRatio: Rows) -> Rows:
    """The selected toxics that the 1999 equations give. A ratio to VOC, where there is one, wins."""
    toxics = selected_output.where(pollutantID=list(STUDY_TOXICS))
    with_ratio = np.union1d(minorHAPRatio["polProcessID"], pahGasRatio["polProcessID"])
    return toxics.take(~is_among(toxics["pollutantID"] * 100 + toxics["processID"], with_ratio))


@step(grain="formulation", source=STUDY)
def study_oxygen(month_supply: Rows, constants: Constants) -> Floats:
    """Weight percent of oxygen: by the formulation's own factor, or else by the study's for each oxygenate."""
    by_own_factor = np.nan_to_num(month_supply["oxygenate"] * month_supply["volToWtPercentOxy"])
    by_studys_factors = (
        constants["studyEthanolOxygen"] * np.nan_to_num(month_supply["ETOHVolume"])
        + constants["studyMTBEOxygen"] * np.nan_to_num(month_supply["MTBEVolume"])
        + constants["studyETBEOxygen"] * np.nan_to_num(month_supply["ETBEVolume"])
        + constants["studyTAMEOxygen"] * np.nan_to_num(month_supply["TAMEVolume"])
    )
    return np.where(by_own_factor != 0, by_own_factor, by_studys_factors)


@step(grain="processID, pollutantID, opModeID, blendIndex", source=STUDY, cached=True)
def toxic_per_tog(
    study_output: Rows,
    evapToxicTerm: Rows,
    month_supply: Rows,
    study_oxygen: Floats,
    constants: Constants,
    settings: Settings,
) -> Rows:
    """Benzene and MTBE per TOG of each formulation. On some fuels the equations go below 0."""
    rvp_psi = np.nan_to_num(month_supply["RVP"])
    if settings["toxicsRVP"] == "capped":
        rvp_psi = np.minimum(rvp_psi, constants["toxicsRVPCap"])
    chosen_terms = evapToxicTerm.where(termSet=(settings["mtbe"], "both"))

    def per_tog(process: int, pollutant: int, mode: Mode) -> Floats:
        toxic = STUDY_TOXICS[pollutant]
        volume_percent = np.nan_to_num(month_supply[toxic.volume_column])
        if process not in _STUDY_VAPORS:
            return toxic_in_liquid(volume_percent, constants[toxic.density_constant], constants["gasolineDensity"])
        terms = chosen_terms.where(pollutantID=pollutant, vapor=_STUDY_VAPORS[process][mode]).records()[-1]
        return toxic_in_vapor(
            volume_percent,
            study_oxygen,
            rvp_psi,
            intercept=terms["intercept"],
            per_oxygen=terms["oxygenTerm"],
            per_psi=terms["RVPTerm"],
            scale=terms["scale"],
        )

    blends = Rows({"blendIndex": np.arange(len(month_supply))})
    parts = [blends.with_columns(processID=0, pollutantID=0, opModeID=0, perTOG=0.0).take(slice(0))]
    for process, pollutant in zip(study_output["processID"], study_output["pollutantID"], strict=True):
        for mode in Mode:
            ratios = per_tog(process, pollutant, mode)
            parts.append(blends.with_columns(processID=process, pollutantID=pollutant, opModeID=mode, perTOG=ratios))
    return Rows(stack(part.columns for part in parts))


#: Grams of each of a process's selected pollutants per gram of THC: by mode, then by pollutant and cohort.
Species = dict[Mode, Floats]


@step(grain="process, mode, pollutant, cohort", source=SOURCE, cached=True)
def species(
    hydrocarbon_part: Rows | None,
    toxic_per_thc: Rows | None,
    selected_output: Rows,
    vehicle_kind: Rows,
    kind_of_cohort: Ints,
) -> dict[int, Species]:
    """The tables above, as arrays. A cohort that has no ratio emits none of that pollutant."""
    kinds = vehicle_kind["kindID"]

    def per_thc(process: int, pollutant: int, mode: Mode) -> Floats:
        if pollutant == Pollutant.THC:
            return np.ones(len(kinds))
        if pollutant in _HYDROCARBON_COLUMNS:
            assert hydrocarbon_part is not None
            return hydrocarbon_part.where(processID=process).grid(_HYDROCARBON_COLUMNS[pollutant], kindID=kinds)
        assert toxic_per_thc is not None
        return toxic_per_thc.where(processID=process, pollutantID=pollutant, opModeID=mode).grid("perTHC", kindID=kinds)

    found = {}
    for process in np.unique(selected_output["processID"]).tolist():
        pollutants = selected_output.where(processID=process)["pollutantID"].tolist()
        by_kind = {mode: np.array([per_thc(process, each, mode) for each in pollutants]) for mode in Mode}
        found[process] = {mode: ratios.take(kind_of_cohort, axis=1) for mode, ratios in by_kind.items()}
    return found
