"""How one cohort's activity and rates in one hour follow from the inputs, line by line."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from evapdb.model import evap as model
from evapdb.model.cold_soak import cold_soak_venting
from evapdb.model.day import Day
from evapdb.model.refueling import uncontrolled_vapor
from evapdb.model.selection import COLD_SOAK, LEAKS, MODES, OFF_NETWORK, OPERATING, PERMEATION, REFUELING_VAPOR, VENTING
from evapdb.model.tables import Tables

MODE_NAMES = dict(zip(MODES, ("hot soak", "cold soak", "operating"), strict=True))


class Line(NamedTuple):
    """``op`` is start, × or + in a running sum, = for its value so far, and blank for a value met on the way."""

    op: str
    quantity: str
    value: float
    unit: str = ""
    tables: str = ""


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


class Trace:
    """``cell`` is a row of ``cells_of``."""

    def __init__(self, day: Day, cell: Any) -> None:
        self.day, self.month, self.tables, self.cell = day, day.month, day.month.tables, cell
        self.cohort, self.hour = int(cell.cohortID), int(cell.hourID) - 1
        self.when = (day.month.selection.days.index(cell.dayID), self.hour)
        self.mode, self.road = MODES.index(cell.opModeID), int(cell.roadTypeID)

    def activity(self) -> Iterator[Line]:
        month, cohort, unit = self.month, self.cohort, self.cell.activityUnit
        vehicles = month.activity.population[month.source_type[cohort], month.cohorts["ageID"][cohort]]
        share, travel = (
            month.cohorts["burnShare"][cohort],
            f"{self.tables.vmt_table} hourVMTFraction roadTypeDistribution",
        )
        if unit == "gal" and month.gallons.from_energy[cohort, self.when[0]]:
            yield Line("start", "Fuel, from energy", self.cell.activity, "gal", "energyConsumption fuelSubtype")
            return
        if not vehicles:
            yield Line("start", "Activity", self.cell.activity, unit, travel)
            return
        yield Line("start", "Vehicles of this type and age", vehicles, "", "sourceTypeYear sourceTypeAgeDistribution")
        yield Line("×", "Share of this class and fuel", share, "", "sampleVehiclePopulation avft fuelUsageFraction")
        if self.road == OFF_NETWORK:
            parked = month.parked[cohort, *self.when]
            yield Line("×", "Share of the hour off the roads", _ratio(parked, vehicles * share), "h", travel)
            name = "idling" if self.cell.opModeID == OPERATING else f"in {MODE_NAMES[self.cell.opModeID]}"
            yield Line("×", f"Share of that {name}", _ratio(self.cell.activity, parked), "", "sampleVehicleTrip")
        else:
            miles = month.miles[cohort, self.road - 2, *self.when]
            yield Line("×", "Travel of each on this road type", _ratio(miles, vehicles * share), "mi", travel)
            if unit != "mi":
                name, table = ("Fuel", "fuelEconomy") if unit == "gal" else ("Time", "avgSpeedDistribution")
                yield Line("×", f"{name} per mile", _ratio(self.cell.activity, miles), f"{unit}/mi", table)
        yield Line("=", "Activity", self.cell.activity, unit)

    def _base(self, process: int, tables: str) -> Iterator[Line]:
        rows = self.tables["base_rate"].where(
            cohortID=self.cohort, processID=process, opModeID=OPERATING if process == PERMEATION else self.cell.opModeID
        )
        plain = float(np.nansum(rows["rate"]))
        yield Line("start", "Base rate" + " without I/M" * (process != PERMEATION), plain, "g/h", tables)
        if process != PERMEATION:
            effect = model.base_rates(self.tables, process)[self.mode, self.cohort] - plain
            yield Line("+", "Effect of I/M", effect, "g/h", "imCoverage imFactor")

    def _cold_soak(self, evap: model.Evap, fuel: int) -> Iterator[Line]:
        assert evap.cold_soak is not None
        tables, cohort, weather = self.tables, self.cohort, "zoneMonthHour"
        yield Line("", "Tank temperature", evap.soaks.cold_f[self.hour], "°F", weather)
        vapor = evap.cold_soak.vapor[fuel, self.hour]
        yield Line("", "Vapor generated since midnight", vapor, "g/gal", "tankVaporGenCoeffs county")
        if evap.cold_soak.canister is not None:
            daily, load, capacity = evap.cold_soak.canister[:, cohort]
            yield Line("", "Vapor generated in a day", daily[0], "g", "cumTVVCoeffs")
            yield Line("", "Canister capacity", capacity[0], "g", "cumTVVCoeffs")
            yield Line("", f"Canister load on day {len(load)}", load[-1], "g", "cumTVVCoeffs")
            yield Line(
                "",
                "Vehicles with a vapor leak",
                tables["canister"]["leakFraction"][cohort],
                "",
                "cumTVVCoeffs leakPrevalence",
            )
        tight = tables["cumTVVCoeffs"].with_columns(leakFraction=0.0, leakFractionIM=0.0)
        sound, plain = (
            cold_soak_venting(each, evap.soaks, evap.fuel, np.zeros(len(tables.evaporating))).rate[cohort, *self.when]
            for each in (Tables({**tables.inputs, "cumTVVCoeffs": tight}, tables.selection, tables.year), tables)
        )
        yield Line(
            "start", "Vented, over soaks of each length", sound, "g/h", "cumTVVCoeffs sampleVehicleSoakingDayBasis"
        )
        if evap.cold_soak.canister is not None:
            yield Line("+", "Added by vapor leaks", plain - sound, "g/h", "cumTVVCoeffs leakPrevalence")
        yield Line("+", "Effect of I/M", evap.cold_soak.rate[cohort, *self.when] - plain, "g/h", "imCoverage imFactor")

    def _evaporation(self, process: int) -> Iterator[Line]:
        evap, tables, cohort, fuels = self.day.evap, self.tables, self.cohort, "fuelSupply fuelFormulation"
        assert evap is not None
        fuel = evap.fuel["fuelTypeID"].tolist().index(self.cell.fuelTypeID)
        rate = evap.rates[process].per_hour[self.mode, cohort, *self.when]
        if process == PERMEATION:
            tank, terms = (
                model.tank_temperatures_f(tables, evap.soaks)[self.mode, cohort, *self.when],
                tables["permeation_terms"],
            )
            yield Line("", "Tank temperature", tank, "°F", "zoneMonthHour sampleVehicleTrip tankTemperatureRise")
            yield Line("", "Ethanol in the tank", evap.fuel["ETOHVolume"][fuel], "vol %", fuels)
            yield from self._base(process, "emissionRateByAge")
            warmth = np.nan_to_num(terms["termA"][cohort] * np.exp(terms["termB"][cohort] * tank))
            yield Line("×", "Effect of tank temperature", warmth, "", "temperatureAdjustment")
            yield Line(
                "×",
                "Effect of ethanol",
                model.permeation_fuel_factor(tables, self.month.supply)[cohort],
                "",
                "hcPermeationCoeff",
            )
        elif process == VENTING:
            if self.mode:
                yield Line("", "RVP in the tank", evap.fuel["RVP"][fuel], "psi", fuels)
            yield from (
                self._cold_soak(evap, fuel)
                if self.cell.opModeID == COLD_SOAK
                else self._base(process, "emissionRateByAge")
            )
            if self.cell.opModeID == OPERATING:
                factor = model.running_loss_factors(tables, evap.fuel, self.day.ambient_f)[fuel, self.hour]
                yield Line(
                    "×",
                    "Effect of temperature and RVP",
                    factor,
                    "",
                    "evapTemperatureAdjustment evapRVPTemperatureAdjustment",
                )
        elif tables.settings["liquidLeaks"] == "moves":
            yield from self._base(LEAKS, "emissionRateByAge liquidLeakRate")
        else:
            rate, unit = self.cell.rate, f"g/{self.cell.activityUnit}"
            yield Line(
                "start",
                "Gross leakers times their rate",
                rate,
                unit,
                "grossLeakerFrequency grossLeakerRate fuelSystemFraction",
            )
        if rate != self.cell.rate:
            yield Line("×", "I/M takes the total below 0, so none counts", 0.0)

    def _refueling(self, process: int) -> Iterator[Line]:
        tables, is_vapor = self.tables, process == REFUELING_VAPOR
        factors = tables["refuelingFactors"]
        at = factors["fuelTypeID"].tolist().index(self.cell.fuelTypeID)
        plain = factors["refuelingSpillRate"][at]
        if is_vapor:
            sold = self.month.supply.where(fuelTypeID=self.cell.fuelTypeID)
            yield Line("", "RVP at the pump", sold["marketShare"] @ sold["RVP"], "psi", "fuelSupply fuelFormulation")
            plain = uncontrolled_vapor(tables, self.month.supply, self.day.ambient_f)[at, self.hour]
        yield Line("start", "Vapor displaced" if is_vapor else "Spilled", plain, "g/gal", "refuelingFactors")
        cut = tables["countyYear"][f"refueling{'Vapor' if is_vapor else 'Spill'}ProgramAdjust"].sum()
        left = 1 - cut * (factors["minimumRefuelingVaporLoss"][at] > -1)
        yield Line("×", "Left by Stage II", left, "", "countyYear")
        if left:
            control = "refuelingControlTechnology sourceTypeTechAdjustment orvrPhaseIn"
            yield Line("+", "Effect of ORVR", self.cell.rate - plain * left, "g/gal", control)

    def lines(self) -> Iterator[Line]:
        cell, process = self.cell, int(self.cell.processID)
        yield from self.activity()
        yield from self._refueling(process) if cell.activityUnit == "gal" else self._evaporation(process)
        yield Line("=", "Rate of THC", cell.rate, f"g/{cell.activityUnit}")
        yield Line("×", "Activity", cell.activity, cell.activityUnit)
        yield Line(
            "×",
            "Pollutant per THC",
            cell.species,
            "",
            "hcSpeciation methaneTHCRatio evapToxicTerm minorHAPRatio pahGasRatio",
        )
        yield Line("=", "Emitted", cell.activity * cell.rate * cell.species, "g")
