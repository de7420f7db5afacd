"""A county's fuels as MOVES's importer takes them: every fuel of the selected vehicles, with no blank."""

import numpy as np

from evapdb.arrays import find, group_ids
from evapdb.calculators.fuel import fuel_types_of
from evapdb.calculators.selection import Selection
from evapdb.exports.moves.activity import SUM_TOLERANCE
from evapdb.ids import FUELS_OF, GASOLINE
from evapdb.inputs.repairs import scaled_to_one
from evapdb.rows import Inputs, Rows

#: By fuel type: what is sold where the run had none, and so no emissions. They are like MOVES's default formulations.
_STAND_INS: dict[int, dict[str, float]] = {
    1: {"fuelSubtypeID": 10, "RVP": 6.9},
    2: {"fuelSubtypeID": 20},
    3: {"fuelSubtypeID": 30},
    5: {"fuelSubtypeID": 51, "RVP": 7.7, "ETOHVolume": 85},
    9: {"fuelSubtypeID": 90},
}
_FILLED_OTHERWISE = ("volToWtPercentOxy", "rvpWaiver", "T50", "T90")
_ETHERS = ("MTBEVolume", "ETBEVolume", "TAMEVolume")
#: MOVES refuses a gasoline that has neither of a pair. The temperatures, in °F, are assumed, and usual for gasoline.
_DISTILLATION = (("T50", "e200", 200.0), ("T90", "e300", 320.0))


class Fuels:
    """Rewrites one county-year's ``tables``. ``rescaled``, ``blanks`` and ``ethers`` name what MOVES would refuse."""

    def __init__(self, inputs: Inputs, selection: Selection, region: int) -> None:
        self.inputs, self.months = inputs, selection.months
        self.fuel_types = sorted({fuel for source_type in selection.source_types for fuel in FUELS_OF[source_type]})
        self.year = int(inputs["year"]["fuelYearID"][0])
        self.region, self.lacks_distillation = region, False
        self.rescaled: list[str] = []
        self.tables: Inputs = {
            "regionCounty": inputs["regionCounty"].like(
                {"regionID": self.region, "regionCodeID": 1, "fuelYearID": self.year}
            )
        }
        self._supply()
        self._usage()
        given, fuels = inputs["fuelFormulation"], self.tables["fuelFormulation"]
        self.blanks = [
            name for name, values in given.columns.items() if np.isnan(values).any() and name not in _FILLED_OTHERWISE
        ]
        self.ethers = [name for name in _ETHERS if np.nansum(given[name]) > 0]
        of_ethanol = inputs["modelConstant"].lookup("constantName", "value")["ethanolOxygen"]  # as the run took a blank
        fuels = fuels.with_columns(volToWtPercentOxy=np.nan_to_num(fuels["volToWtPercentOxy"], nan=of_ethanol))
        fuels = Rows({name: np.nan_to_num(values) for name, values in fuels.columns.items()})
        self.tables["fuelFormulation"] = self._distilled(fuels).with_columns(**dict.fromkeys(_ETHERS, 0.0))

    def _distilled(self, fuels: Rows) -> Rows:
        is_gasoline = self.inputs["fuelSubtype"].at("fuelTypeID", 0, fuelSubtypeID=fuels["fuelSubtypeID"]) == GASOLINE
        for temperature, share, typical in _DISTILLATION:
            lacking = is_gasoline & (fuels[temperature] <= 0) & (fuels[share] <= 0)
            self.lacks_distillation |= bool(lacking.any())
            fuels = fuels.with_columns(**{temperature: np.where(lacking, typical, fuels[temperature])})
        return fuels

    def _summing_to_one(self, table: str, rows: Rows, column: str, *keys: np.ndarray) -> Rows:
        scaled, sums = scaled_to_one(rows, column, group_ids(*keys)[1], SUM_TOLERANCE)
        if len(sums):
            self.rescaled.append(table)
        return scaled

    def _supply(self) -> None:
        supply, fuels = self.inputs["fuelSupply"], self.inputs["fuelFormulation"]
        kinds = fuel_types_of(self.inputs, supply["fuelFormulationID"])
        sold = set(zip(supply["monthGroupID"].tolist(), kinds.tolist(), strict=True))
        supply = self._summing_to_one("fuelSupply", supply, "marketShare", supply["monthGroupID"], kinds)
        for kind in self.fuel_types:
            if months := [month for month in self.months if (month, kind) not in sold]:
                new = {"fuelFormulationID": max(fuels["fuelFormulationID"].max(initial=0), 99_000) + 1}
                fuels = fuels.joined(fuels.like(new | _STAND_INS[kind]))
                where = {"fuelRegionID": self.region, "fuelYearID": self.year}
                supply = supply.joined(supply.like({**new, **where, "monthGroupID": months, "marketShare": 1}))
        spreads = np.nan_to_num(supply["marketShareCV"])
        self.tables["fuelSupply"] = supply.with_columns(fuelRegionID=self.region, marketShareCV=spreads)
        self.tables["fuelFormulation"] = fuels

    def _usage(self) -> None:
        usage = self.inputs["fuelUsageFraction"]
        usage = self._summing_to_one("fuelUsageFraction", usage, "usageFraction", usage["sourceBinFuelTypeID"])
        lacking = np.setdiff1d(self.fuel_types, usage["sourceBinFuelTypeID"])
        as_built = {"sourceBinFuelTypeID": lacking, "fuelSupplyFuelTypeID": lacking}
        self.tables["fuelUsageFraction"] = usage.joined(
            usage.like({**as_built, "usageFraction": 1, "fuelYearID": self.year, "modelYearGroupID": 0})
        )

    def number_by_year(self) -> None:
        """So that the formulations of several years can stand in one table."""
        ids = self.tables["fuelFormulation"]["fuelFormulationID"]
        for name in ("fuelSupply", "fuelFormulation"):
            rows = self.tables[name]
            numbers = self.year * 10_000 + 1 + find(ids, rows["fuelFormulationID"])
            self.tables[name] = rows.with_columns(fuelFormulationID=numbers)
