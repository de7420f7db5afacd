"""How one cohort's activity and rates in one hour follow from the inputs, line by line, as the steps made them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from evapdb.arrays import HOURS
from evapdb.calculators import (
    activity,
    changes,
    cold_soak,
    fleet,
    fuel,
    leaks,
    permeation,
    refueling,
    soaks,
    species,
    toxic_ratios,
    vapor_leaks,
    venting,
)
from evapdb.calculators.base_rates import BaseRates
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.output.emissions import process_rates
from evapdb.calculators.rates import Unit
from evapdb.ids import (
    HYDROCARBONS,
    MODE_NAMES,
    ROAD_TYPES,
    Mode,
    Pollutant,
    Process,
    Road,
    pol_process_id,
    pollutant_name,
)

WEATHER = "zoneMonthHour hourlyWeather"
_FUELS = "fuelSupply fuelFormulation"
_VAPOR_LEAKS = "leakPrevalence leakerVentingRate evapFailureRate passFailTerm fleetChange"
_IM = "imCoverage imFactor"
_HYDROCARBONS = "hcSpeciation methaneTHCRatio"
_RATIOS = ("generalFuelRatioExpression", "ATRatioNonGas", "minorHAPRatio", "pahGasRatio")
_IDLING = "totalIdleFraction idleModelYearGrouping driveScheduleSecond"


class Line(NamedTuple):
    """``op`` is start, × or + in a running sum, = for its value so far, and blank for a value met on the way."""

    op: str
    quantity: str
    value: float
    unit: str = ""
    tables: str = ""  #: those that a reader would look in first


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


class Trace:
    """``cell`` is a row of ``cells_of``."""

    def __init__(self, day: CountyModel, cell: Any) -> None:
        self.day, self.cell = day, cell
        self.process, self.mode, self.road = Process(cell.processID), Mode(cell.opModeID), Road(cell.roadTypeID)
        # Places on the axes c, s, d and h.
        self.cohort = int(cell.cohortID)
        self.source_type = day.selection.source_types.index(cell.sourceTypeID)
        self.day_type = day.selection.days.index(cell.dayID)
        self.hour = int(cell.hourID) - 1
        self.cohort_hour = (self.cohort, self.day_type, self.hour)
        factors = changes.mode_factors(self.process, day[changes.fleet_changes], day[fleet.cohort])
        self._factor = factors[self.mode][self.cohort]

    def _activity(self) -> Iterator[Line]:
        day, amount, unit = self.day, self.cell.activity, self.cell.activityUnit
        if unit == Unit.GALLON and day[refueling.is_metered][self.source_type, self.day_type]:
            yield Line("start", "Fuel, from energy", amount, unit, "energyConsumption fuelSubtype")
            return
        age, share = day[fleet.cohort]["ageID"][self.cohort], day[fleet.cohort]["burnShare"][self.cohort]
        vehicles = day[activity.vehicles].in_county[self.source_type, age]
        travel = f"{day[activity.given_vmt].table} hourVMTFraction roadTypeDistribution"
        if not vehicles:
            yield Line("start", "Activity", amount, unit, travel)
            return
        yield Line("start", "Vehicles of this type and age", vehicles, "", "sourceTypeYear sourceTypeAgeDistribution")
        yield Line("×", "Share of this class and fuel", share, "", "sampleVehiclePopulation avft fuelUsageFraction")
        if self.road == Road.OFF_NETWORK:
            parked = share * day[activity.parked].hours[self.source_type, age, self.day_type, self.hour]
            is_idling = self.mode == Mode.OPERATING
            name, tables = ("idling", _IDLING) if is_idling else (f"in {MODE_NAMES[self.mode]}", "sampleVehicleTrip")
            yield Line("×", "Share of the hour off the roads", _ratio(parked, vehicles * share), "h", travel)
            yield Line("×", f"Share of that {name}", _ratio(amount, parked), "", tables)
        else:
            miles = day[activity.miles].in_full()[self.cohort, ROAD_TYPES.index(self.road), self.day_type, self.hour]
            yield Line("×", "Travel of each on this road type", _ratio(miles, vehicles * share), "mi", travel)
            if unit != Unit.MILE:
                name, table = ("Fuel", "fuelEconomy") if unit == Unit.GALLON else ("Time", "avgSpeedDistribution")
                yield Line("×", f"{name} per mile", _ratio(amount, miles), f"{unit}/mi", table)
        yield Line("=", "Activity", amount, unit)

    def _base(self, rates: BaseRates, tables: str, stored: float | None = None) -> Iterator[Line]:
        """``stored`` is the rate before a change in vapor leaks."""
        without_im = rates.without_im[self.mode][self.cohort]
        yield Line("start", "Base rate without I/M", without_im if stored is None else stored, "g/h", tables)
        if stored not in (None, without_im):
            yield Line("+", "Effect of the change in vapor leaks", without_im - stored, "g/h", _VAPOR_LEAKS)
        yield Line("+", "Effect of I/M", rates.after_im[self.mode][self.cohort] - without_im, "g/h", _IM)

    @property
    def _fuel(self) -> int:
        """The place of the cohort's fuel on the axis u."""
        return self.day[fuel.tank_fuel]["fuelTypeID"].tolist().index(self.cell.fuelTypeID)

    def _permeation(self) -> Iterator[Line]:
        day, cohort = self.day, self.cohort
        group = day[permeation.temperature_response]["groupIndex"][cohort]
        tank_f = day[soaks.mean_tank_f][self.mode][group, self.day_type, self.hour]
        response = day[permeation.responses].of_cohort[cohort]
        warmth = day[permeation.permeation_warmth_factor][self.mode][response, self.day_type, self.hour]
        yield Line("", "Tank temperature", tank_f, "°F", f"{WEATHER} sampleVehicleTrip tankTemperatureRise")
        sold = day[fuel.month_supply].where(fuelTypeID=self.cell.fuelTypeID)
        yield Line(
            "", "Ethanol in the tank", np.average(sold["ETOHVolume"], weights=sold["marketShare"]), "vol %", _FUELS
        )
        yield Line("start", "Base rate", day[permeation.permeation_base][cohort], "g/h", "emissionRateByAge")
        yield Line("×", "Effect of tank temperature", warmth, "", "temperatureAdjustment")
        yield Line("×", "Effect of ethanol", day[permeation.permeation_ethanol_factor][cohort], "", "hcPermeationCoeff")

    def _canister(self) -> Iterator[Line]:
        canisters, tank = self.day[cold_soak.canisters], self.day[cold_soak.tanks].of_cohort[self.cohort]
        leak_fraction = self.day[vapor_leaks.leakers].in_cold_soak[0, self.cohort]
        last_day = len(canisters.peak_load)
        yield Line("", "Vapor generated in a day", canisters.generated_in_day[tank], "g", "cumTVVCoeffs")
        yield Line("", "Canister capacity", canisters.capacity[tank], "g", "cumTVVCoeffs")
        yield Line("", f"Canister load on day {last_day}", canisters.peak_load[-1, tank], "g", "cumTVVCoeffs")
        yield Line("", "Vehicles with a vapor leak", leak_fraction, "", "cumTVVCoeffs leakPrevalence")

    def _cold_soak(self) -> Iterator[Line]:
        """The effects of leaks and of I/M are found by running the same steps without them."""
        day, has_canister = self.day, self.day.applies(cold_soak.canisters)
        since_midnight = day[cold_soak.vapor_per_gallon][self._fuel, 0, self.hour]
        yield Line("", "Tank temperature", day[soaks.cold_soak_f][self.hour], "°F", WEATHER)
        yield Line("", "Vapor generated since midnight", since_midnight, "g/gal", "tankVaporGenCoeffs county")
        if has_canister:
            yield from self._canister()

        no_im = day.given(imCoverage=day["imCoverage"].take(slice(0)))
        no_leaks, fleet_changes = no_im, day["fleetChange"]
        if has_canister:
            no_leaks = no_im.given(
                cumTVVCoeffs=day["cumTVVCoeffs"].with_columns(leakFraction=0.0, leakFractionIM=0.0),
                builtInCumTVVCoeffs=day["builtInCumTVVCoeffs"].with_columns(leakFraction=0.0, leakFractionIM=0.0),
                fleetChange=fleet_changes.take(fleet_changes["quantity"] != "leaks"),
            )
        sound, without_im, after_im = (
            model[cold_soak.cold_soak_rate][self.cohort_hour] for model in (no_leaks, no_im, day)
        )
        yield Line(
            "start", "Vented, over soaks of each length", sound, "g/h", "cumTVVCoeffs sampleVehicleSoakingDayBasis"
        )
        if has_canister:
            yield Line("+", "Added by vapor leaks", without_im - sound, "g/h", "cumTVVCoeffs leakPrevalence")
        yield Line("+", "Effect of I/M", after_im - without_im, "g/h", _IM)

    def _venting(self) -> Iterator[Line]:
        if self.mode != Mode.HOT_SOAK:
            yield Line("", "RVP in the tank", self.day[fuel.tank_fuel]["RVP"][self._fuel], "psi", _FUELS)
        if self.mode == Mode.COLD_SOAK:
            yield from self._cold_soak()
        else:
            stored = self.day[venting.stored_venting][self.mode][0, self.cohort]
            yield from self._base(self.day[venting.venting_base], "emissionRateByAge", stored)
        if self.mode == Mode.OPERATING:
            factor = self.day[venting.running_loss_factor][self.cohort, self.hour]
            tables = "evapTemperatureAdjustment evapRVPTemperatureAdjustment"
            yield Line("×", "Effect of temperature and RVP", factor, "", tables)

    def _leaks(self) -> Iterator[Line]:
        if self.day.applies(leaks.leak_base):
            yield from self._base(self.day[leaks.leak_base], "emissionRateByAge liquidLeakRate")
        else:
            tables = "grossLeakerFrequency grossLeakerRate fuelSystemFraction"
            rate = _ratio(self.cell.rate, self._factor)
            yield Line("start", "Gross leakers times their rate", rate, f"g/{self.cell.activityUnit}", tables)

    def _at_pump(self, losses: refueling.PumpLosses, name: str) -> Iterator[Line]:
        uncontrolled = np.broadcast_to(losses.uncontrolled()[self.cohort], HOURS)[self.hour]
        controlled = np.broadcast_to(losses.controlled()[self.cohort], HOURS)[self.hour]
        left = losses.left_by_stage_2[self.cohort]
        yield Line("start", name, uncontrolled, "g/gal", "refuelingFactors")
        yield Line("×", "Left by Stage II", left, "", "countyYear controlChange")
        excess = uncontrolled * losses.excess[self.cohort]
        if left:
            tables = "refuelingControlTechnology sourceTypeTechAdjustment orvrPhaseIn"
            yield Line("+", "Effect of ORVR", controlled - excess - uncontrolled * left, "g/gal", tables)
        if excess:
            yield Line("+", "Excess of Stage II with ORVR", excess, "g/gal", "controlChange")

    def _displacement(self) -> Iterator[Line]:
        at_pump = self.day[refueling.pump_fuel].where(fuelTypeID=self.cell.fuelTypeID)
        yield Line("", "RVP at the pump", at_pump["RVP"][0], "psi", _FUELS)
        yield from self._at_pump(self.day[refueling.displacement_losses], "Vapor displaced")

    def _spillage(self) -> Iterator[Line]:
        return self._at_pump(self.day[refueling.spill_losses], "Spilled")

    def _species(self) -> Iterator[Line]:
        day, pollutant, per_thc = self.day, int(self.cell.pollutantID), self.cell.species
        name, key = pollutant_name(pollutant), pol_process_id(pollutant, self.process)
        if pollutant in HYDROCARBONS:
            yield Line("×", "Pollutant per THC", per_thc, "", _HYDROCARBONS)
            return
        kind = day[species.hydrocarbon_part].where(
            processID=self.process, kindID=day[species.kind_of_cohort][self.cohort]
        )
        if pollutant == Pollutant.NONHAPTOG:
            base, share, tables = "NMOG", "Share that is not toxics", "integratedSpeciesSet"
        elif len(day[toxic_ratios.ratio_output].where(polProcessID=key)):
            holding = " ".join(table for table in _RATIOS if key in day[table]["polProcessID"])
            base, share, tables = "VOC", f"Share that is {name}", f"{holding} {_FUELS}"
        else:
            base, share, tables = "TOG", f"Share that is {name}, by the 1999 study", f"evapToxicTerm {_FUELS}"
        yield Line("×", f"{base} per THC", kind[base].sum(), "", _HYDROCARBONS)
        yield Line("×", share, _ratio(per_thc, kind[base].sum()), "", tables)

    def _is_floored(self) -> bool:
        if self.cell.activityUnit != Unit.HOUR:
            return False
        return bool(self.day[process_rates][self.process].per_hour[self.mode][self.cohort_hour] != self.cell.rate)

    def lines(self) -> Iterator[Line]:
        rate_lines = {
            Process.PERMEATION: self._permeation,
            Process.VENTING: self._venting,
            Process.LEAKS: self._leaks,
            Process.REFUELING_VAPOR: self._displacement,
            Process.SPILLAGE: self._spillage,
        }
        cell = self.cell
        yield from self._activity()
        yield from rate_lines[self.process]()
        if self._factor != 1:
            yield Line("×", "The run's changes", self._factor, "", "fleetChange")
        if self._is_floored():
            yield Line("×", "I/M takes the total below 0, so none counts", 0.0)
        yield Line("=", "Rate of THC", cell.rate, f"g/{cell.activityUnit}")
        yield Line("×", "Activity", cell.activity, cell.activityUnit)
        yield from self._species()
        yield Line("=", "Emitted", cell.activity * cell.rate * cell.species, "g")
