"""Read the input rows in force for a run's counties, and no more than it can use."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evapdb.model.selection import (
    EVAP_PROCESSES,
    HYDROCARBONS,
    LEAKS,
    PERMEATION,
    REFUELING_PROCESSES,
    THC,
    VENTING,
    Selection,
)
from evapdb.rows import Rows
from evapdb.sqltext import Connection, integers, literal, quoted, side_by_side
from evapdb.storage.catalog import VMT_TABLES, Catalog, TableSpec
from evapdb.storage.layers import Layer, imported_tables, ranks_for, resolve_sql
from evapdb.storage.snapshot import empty_rows, select_list

#: Inputs that are the built-in version of a table, whatever lies over it.
BUILT_IN_INPUTS = {
    "builtInLeakPrevalence": "leakPrevalence",
    "builtInLiquidLeakRate": "liquidLeakRate",
    "builtInFuelUsageFraction": "fuelUsageFraction",
}
_ALWAYS = """year methodSetting modelConstant sourceUseType ageCategory avgSpeedBin dayOfAnyWeek monthOfAnyYear county
    zone zoneRoadType zoneMonthHour sourceTypeYear sourceTypeAgeDistribution sourceTypeAge sampleVehiclePopulation avft
    fuelUsageFraction builtInFuelUsageFraction roadTypeDistribution monthVMTFraction dayVMTFraction hourVMTFraction
    avgSpeedDistribution fuelType fuelSubtype ethanolSubtype etohBin fuelFormulation fuelSupply regionCounty"""
_EVAP = """sampleVehicleDay sampleVehicleTrip sampleVehicleSoakingDayBasis sourceTypeModelYearGroup tankTemperatureRise
    comminglingFactor pollutantProcessModelYear modelYearGroup sourceTypePolProcess emissionRateByAge imCoverage
        imFactor
    liquidLeakRate builtInLiquidLeakRate"""
_BY_PROCESS = {
    EVAP_PROCESSES: _EVAP,
    (PERMEATION,): "temperatureAdjustment hcPermeationCoeff",
    (VENTING,): """tankVaporGenCoeffs cumTVVCoeffs leakPrevalence builtInLeakPrevalence evapTemperatureAdjustment
        evapRVPTemperatureAdjustment""",
    REFUELING_PROCESSES: """refuelingFactors refuelingControlTechnology sourceTypeTechAdjustment orvrPhaseIn countyYear
        fuelEconomy energyConsumption""",
}
IDLING = "state totalIdleFraction driveSchedule driveScheduleAssoc driveScheduleSecond"
GROSS_LEAKERS = "grossLeakerFrequency grossLeakerRate fuelSystemFraction"
#: VMT by HPMS class is shared among all the class's source types, selected or not.
POOLED_TABLES = ("sourceTypeYear", "sourceTypeAgeDistribution", "sourceTypeAge", "roadTypeDistribution")
_FACTORS = {"zone": "SHPAllocFactor", "zoneRoadType": "SHOAllocFactor"}


def input_names(selection: Selection, gross_leakers: bool) -> list[str]:
    """The inputs that a selection needs."""
    wanted = [_ALWAYS, *VMT_TABLES, *(names for processes, names in _BY_PROCESS.items() if selection.wants(*processes))]
    wanted += [IDLING] * (selection.idling and selection.wants(*EVAP_PROCESSES))
    wanted += [GROSS_LEAKERS] * (gross_leakers and selection.wants(LEAKS))
    wanted += ["methaneTHCRatio hcSpeciation"] * (selection.pollutants != (THC,))
    wanted += ["evapToxicTerm minorHAPRatio pahGasRatio"] * bool(set(selection.pollutants) - set(HYDROCARBONS))
    wanted += ["temperatureProfile"] * (selection.lookup_temperatures is not None)
    return " ".join(wanted).split()


@dataclass
class _Holding:
    """What the run's layers hold of one table."""

    layers: set[str]
    has_shared: bool
    has_own: bool


class InputReader:
    """Resolves tables for one chunk of counties at a time. Rows that serve every county are read once a year."""

    def __init__(
        self, con: Connection, catalog: Catalog, layers: Sequence[Layer], selection: Selection, changes: Sequence[str]
    ) -> None:
        self.con, self.catalog, self.layers, self.selection = con, catalog, layers, selection
        self.imported = imported_tables(con)
        self.holdings: dict[str, _Holding] = {}
        self._shared: dict[str, tuple[str, Rows]] = {}
        self._pooled_types = selection.source_types
        self._fuel_years: list[int] = []
        choices = self._resolve(con, "methodSetting", 0, None).values()
        gross = any(rows.where(setting="liquidLeaks")["choice"].tolist() != ["moves"] for rows in choices)
        self.names = input_names(selection, gross or "liquidLeaks" in changes)
        self.names += ["studyFuel", "controlScenario"] * ("fuel" in changes)

    def _survey(self, con: Connection, name: str) -> _Holding:
        spec = self.catalog[name]
        chosen = ", ".join(literal(layer.name) for layer in ranks_for(spec, self.layers, self.imported).values())
        found = con.execute(
            f"SELECT layer, min({spec.place}), max({spec.place}) FROM inputs.{name} WHERE layer IN ({chosen}) "
            f"GROUP BY layer"
        ).fetchall()
        return _Holding({row[0] for row in found}, any(row[1] <= 0 for row in found), any(row[2] > 0 for row in found))

    def _filter(self, spec: TableSpec, year: int) -> str:
        selection = self.selection
        types = self._pooled_types if spec.name in POOLED_TABLES else selection.source_types
        conditions = {
            "yearID": f"= {year}",
            "fuelYearID": f"IN {integers(self._fuel_years)}",
            "monthID": f"IN {integers(selection.months)}",
            "monthGroupID": f"IN {integers(selection.months)}",
            "dayID": f"IN {integers(selection.days)}",
            "hourDayID": f"% 10 IN {integers(selection.days)}",
            "sourceTypeID": f"IN {integers(types)}" if spec.name != "sourceUseType" else "> 0",
            "modelYearID": f"BETWEEN {year - 40} AND {year}",
            "polProcessID": f"% 100 IN {integers(selection.processes)}",
            "processID": f"IN {integers(selection.processes)}",
            "regionCodeID": "= 1",
        }
        if spec.name == "pollutantProcessModelYear":
            conditions["polProcessID"] = "IN (111, 112, 113)"
        if spec.name in ("minorHAPRatio", "pahGasRatio"):
            conditions["polProcessID"] = f"IN {integers(each * 100 + process for process, each in selection.outputs)}"
        clauses = [f"{name} {condition}" for name, condition in conditions.items() if name in spec.group]
        if spec.name in _FACTORS:
            # A county database sets its factors to 1, meaning that its own figures are not to be allocated.
            clauses.append(f"(isNational OR {_FACTORS[spec.name]} IS DISTINCT FROM 1)")
        return " AND ".join(clauses) or "true"

    def _resolve(self, con: Connection, name: str, year: int, counties: Sequence[int] | None) -> dict[int, Rows]:
        """A table's rows by county. County 0 serves those with no entry."""
        spec = self.catalog[BUILT_IN_INPUTS.get(name, name)]
        if spec.name not in self.holdings:
            self.holdings[spec.name] = self._survey(con, spec.name)
        holding = self.holdings[spec.name]
        ranks = {
            rank: layer
            for rank, layer in ranks_for(spec, self.layers, self.imported).items()
            if layer.name in holding.layers
        }
        contested = len(ranks) > 1 or (holding.has_shared and holding.has_own)
        by_county, where = holding.has_own, self._filter(spec, year)
        if name in BUILT_IN_INPUTS:
            ranks, contested, by_county, where = {0: self.layers[0]}, False, False, f"{where} AND forCountyID = 0"
        if not ranks:
            return {0: empty_rows(spec)}
        if by_county and counties is not None:
            where += f" AND {spec.place} IN {integers([0, *counties])}"
        elif name in self._shared and self._shared[name][0] == where:
            return {0: self._shared[name][1]}

        keys = [column.name for column in spec.columns if column.is_key and column.is_kept]
        # Other ages of a model year belong to other calendar years.
        kept = f"WHERE ageID = {year} - modelYearID" if {"ageID", "modelYearID"} <= set(spec.keys) else ""
        columns = con.execute(
            f"SELECT {select_list(spec)}, place, rowID, precedence FROM "
            f"({resolve_sql(spec, ranks, where, contested=contested)}) "
            f"{kept} ORDER BY {', '.join(['place', *map(quoted, keys), 'rowID'])}"
        ).fetchnumpy()
        place = np.asarray(columns.pop("place"))
        marks = {mark: np.asarray(columns.pop(mark)) for mark in ("rowID", "precedence")}
        rows = Rows(columns, marks)
        starts = np.flatnonzero(np.diff(place, prepend=-1)).tolist()
        found = {int(place[a]): rows.take(slice(a, b)) for a, b in zip(starts, [*starts[1:], len(place)], strict=False)}
        found.setdefault(0, rows.take(slice(0)))
        if not by_county:
            self._shared[name] = (where, found[0])
        return found

    def read(self, year: int, counties: Sequence[int]) -> dict[int, dict[str, Rows]]:
        """Every input of each county."""
        resolved = {name: self._resolve(self.con, name, year, counties) for name in ("year", "sourceUseType")}
        self._fuel_years = sorted({each for rows in resolved["year"].values() for each in rows["fuelYearID"].tolist()})
        self._pooled_types = tuple(
            {
                source_type
                for rows in resolved["sourceUseType"].values()
                for source_type in rows.where(
                    HPMSVtypeID=rows.where(sourceTypeID=self.selection.source_types)["HPMSVtypeID"]
                )["sourceTypeID"]
            }
        )
        others = [name for name in self.names if name not in resolved]
        resolved |= side_by_side(self.con, lambda con, name: self._resolve(con, name, year, counties), others)
        return {county: {name: rows.get(county, rows[0]) for name, rows in resolved.items()} for county in counties}
