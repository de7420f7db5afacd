"""Benzene and MTBE as shares of TOG, by the equations of the 1999 study."""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Floats
from evapdb.calculators.declare import step
from evapdb.calculators.method import Constants, Settings
from evapdb.ids import Mode, Pollutant, Process
from evapdb.physics.toxics import toxic_in_liquid, toxic_in_vapor
from evapdb.rows import Rows, stack

STUDY = "EPA420-R-99-029, section 3"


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


@step(grain="processID, pollutantID", source=STUDY)
def study_output(needed_toxic: Rows, settings: Settings) -> Rows:
    """The toxics that the 1999 equations give. A ratio to VOC, where there is one, wins unless a setting says not."""
    toxics = needed_toxic.where(pollutantID=list(STUDY_TOXICS))
    return toxics if settings["toxics"] == "1999" else toxics.where(hasRatio=0)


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
