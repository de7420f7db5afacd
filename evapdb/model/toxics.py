"""Benzene and MTBE from the properties of each fuel, by the equations of EPA420-R-99-029."""

import numpy as np

from evapdb.arrays import Floats
from evapdb.model.selection import BENZENE, MTBE, PERMEATION, REFUELING_VAPOR, VENTING
from evapdb.model.tables import Tables
from evapdb.rows import Rows

VOLUMES = {BENZENE: "benzeneContent", MTBE: "MTBEVolume"}
_DENSITIES = {BENZENE: "benzeneDensity", MTBE: "MTBEDensity"}
#: MOBILE5's process for hot soak, cold soak and operating. The other processes emit whole fuel.
_VAPORS = {
    PERMEATION: ("resting",) * 3,
    VENTING: ("hot soak", "diurnal", "running"),
    REFUELING_VAPOR: ("refueling",) * 3,
}


def by_equation(tables: Tables, process: int, pollutant: int) -> bool:
    """Whether the 1999 equations give this pollutant. A ratio to VOC, if there is one, wins."""
    return pollutant in VOLUMES and not any(
        len(tables[name].where(polProcessID=pollutant * 100 + process)) for name in ("minorHAPRatio", "pahGasRatio")
    )


def toxic_per_tog(tables: Tables, supply: Rows, process: int, pollutant: int) -> Floats:
    """By mode and formulation. Not floored: the equations go negative on some fuels."""
    volume, c = np.nan_to_num(supply[VOLUMES[pollutant]]), tables.constants
    if process not in _VAPORS:
        return np.tile(volume * c[_DENSITIES[pollutant]] / c["gasolineDensity"] / 100, (3, 1))
    rvp = np.nan_to_num(supply["RVP"])
    if tables.settings["toxicsRVP"] == "capped":
        rvp = np.minimum(rvp, c["toxicsRVPCap"])
    rows = tables["evapToxicTerm"].where(pollutantID=pollutant, termSet=(tables.settings["mtbe"], "both"))
    terms = (rows.where(vapor=vapor) for vapor in _VAPORS[process])
    return np.array(
        [
            (t["intercept"][-1] + t["oxygenTerm"][-1] * supply["toxicsOxygen"] + t["RVPTerm"][-1] * rvp)
            * (t["scale"][-1] * volume / 100)
            for t in terms
        ]
    )
