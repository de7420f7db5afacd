"""One vehicle through time: the defaults' figures for its model year, put through ``physics.one_tank``."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from evapdb.analysis.vehicle.mean_day import refuse_outside
from evapdb.analysis.vehicle.weather import Days
from evapdb.arrays import HOURS, Floats
from evapdb.calculators import activity, cold_soak, fleet, fuel, permeation, soaks, vapor_leaks, venting
from evapdb.calculators.method import constants
from evapdb.calculators.model.county import CountyModel
from evapdb.errors import EvapdbError
from evapdb.ids import HOUR_IDS, MODE_NAMES, Mode
from evapdb.physics.equations import parse_equation
from evapdb.physics.one_tank import MINUTES_IN_DAY, Canister, TankTrace, by_minute, follow_canister, follow_tank
from evapdb.physics.permeation import permeation_temperature_factor
from evapdb.physics.tank_walk import TankBehaviour
from evapdb.physics.vapor import tank_vapor_g
from evapdb.readers.vehicle_log import Log
from evapdb.text import rounded

LABEL = "This is evapdb's own model, built from the MOVES2014 report's equations. MOVES gives no such result."
#: A canister has broken through once this much has passed it, as in 40 CFR 86.132-96.
BREAKTHROUGH_G = 2
EMITTED = ("vented", "hotSoak", "runningLoss", "permeation")


@dataclass(frozen=True)
class Hardware:
    """What is not given is the model year's usual."""

    tank_gal: float | None = None
    fill: float | None = None
    canister_g: float | None = None
    has_leak: bool = False

    def check(self) -> None:
        refuse_outside({"--tank": (self.tank_gal, 0.5, 300), "--canister": (self.canister_g, 0, 5000)})


@dataclass(frozen=True)
class VehicleHours:
    """``hours`` has a row for each hour, and ``days`` for each day. Masses are grams of THC."""

    title: str
    hours: pd.DataFrame
    days: pd.DataFrame
    breakthrough_day: int | None  #: counted from 1; None if the canister never breaks through, or there is a leak
    answer: str
    notes: list[str]


class _Vehicle:
    """The commonest class of the model's one model year."""

    def __init__(self, model: CountyModel, hardware: Hardware) -> None:
        self.model, self.has_leak, self.notes = model, hardware.has_leak, [LABEL]
        self.cohort = int(model[activity.population][: len(model[fleet.evaporating])].argmax())
        self.usual = model[cold_soak.cohort_tank].records()[self.cohort]
        self.tank_gal = hardware.tank_gal or self.usual["tankSize"]
        self.fill = self.usual["tankFillFraction"] if hardware.fill is None else hardware.fill
        self.canister = self._canister(hardware.canister_g)

    def _canister(self, capacity_g: float | None) -> Canister:
        equation = self.usual["leakEquation" if self.has_leak else "tvvEquation"]
        if not self.model.applies(cold_soak.canisters) or not equation:
            raise EvapdbError("The method has no canister or leak equation for this vehicle. Leave out --method.")
        own = Canister(self.usual["averageCanisterCapacity"], self.usual["backPurgeFactor"], parse_equation(equation))
        if capacity_g is None or capacity_g == own.capacity_g:
            return own
        if not own.capacity_g:
            raise EvapdbError("Such vehicles have no canister, so there is no curve to scale. Leave out --canister.")
        self.notes.append(
            f"It is an assumption that the curve of a {own.capacity_g:g} g canister scales with its size."
        )
        return own.resized(capacity_g)

    def __str__(self) -> str:
        canister = f"a {self.canister.capacity_g:.4g} g canister" if self.canister.capacity_g else "no canister"
        leak = "a vapor leak" if self.has_leak else "no leak"
        return f"a tank of {self.tank_gal:.3g} gal, {100 * self.fill:.3g} % full, {canister} and {leak}"

    def behaviour(self) -> TankBehaviour:
        """That of its own tank group. The report has no ceiling, so a long trip gets that of MOVES."""
        model = self.model
        group = model[permeation.temperature_response]["groupIndex"][self.cohort]
        typical, own = model[soaks.tank_behaviour], np.flatnonzero(model[soaks.sample].group_of_tank == group)[:1]
        hottest_f = model[constants]["tankTemperatureCap"]
        return replace(
            typical, standard_rise_f=typical.standard_rise_f[own], slope=typical.slope[own], hottest_f=hottest_f
        )

    def grams_per_hour(self, mode: Mode) -> float:
        rates = self.model[vapor_leaks.leaker_excess].where(cohortID=self.cohort, opModeID=mode)
        if len(rates):
            return float(rates["leakerRate" if self.has_leak else "soundRate"][0])
        name = "running loss" if mode == Mode.OPERATING else MODE_NAMES[mode]
        self.notes.append(f"Its {name} is the fleet's base rate, since none is known for sound and leaking vehicles.")
        return float(self.model[venting.stored_venting][mode][0, self.cohort])

    def permeation_g_per_hour(self, tank_f: Floats) -> Floats:
        model, response = self.model, self.model[permeation.temperature_response].take([self.cohort])
        base = (model[permeation.permeation_base] * model[permeation.permeation_ethanol_factor])[self.cohort]
        return base * permeation_temperature_factor(tank_f, response["tempAdjustTermA"], response["tempAdjustTermB"])


def _generated_g(vehicle: _Vehicle, days: list[CountyModel], trace: TankTrace, log: Log) -> Floats:
    """By minute. The fuel weathers by each day's own temperatures, and a trip's vapor is in its running loss."""
    start_f, end_f = (fuel_f.reshape(len(days), 1, MINUTES_IN_DAY) for fuel_f in (trace.tank_f[:-1], trace.tank_f[1:]))
    terms, altitude = vehicle.model[cold_soak.vapor_terms], vehicle.model[cold_soak.altitude_weight]
    per_gallon = np.ravel(
        [
            cold_soak.warming_vapor(start_f[index], end_f[index], terms, day[fuel.tank_fuel], altitude)
            for index, day in enumerate(days)
        ]
    )
    fill = np.full(len(per_gallon), vehicle.fill)
    for minute, share in log.fills:
        fill[minute:] = share
    return tank_vapor_g(per_gallon, np.array(vehicle.tank_gal), fill) * ~trace.is_driven


def _by_hour(vehicle: _Vehicle, weather: Days, log: Log) -> pd.DataFrame:
    days = [vehicle.model.given(ambient_f=day_f) for day_f in weather.air_f]
    cold_f = by_minute(np.ravel([day[soaks.cold_soak_f] for day in days]))
    trace = follow_tank(by_minute(weather.air_f.ravel()), cold_f, log.trips, vehicle.behaviour())
    generated_g = _generated_g(vehicle, days, trace, log)
    canister = follow_canister(generated_g, trace, vehicle.canister)

    def total(by_minute: Floats) -> Floats:
        return by_minute.reshape(-1, 60).sum(axis=1)

    def venting_g(is_in_mode: Floats, mode: Mode) -> Floats:
        return total(is_in_mode) / 60 * (vehicle.grams_per_hour(mode) if log.trips else 0)

    day = np.arange(len(days)).repeat(HOURS)
    dates = {} if weather.first_date is None else {"date": pd.Timestamp(weather.first_date) + pd.to_timedelta(day, "D")}
    columns = {
        "hourID": np.tile(HOUR_IDS, len(days)),
        "airTemperature": weather.air_f.ravel(),
        "tankTemperature": trace.tank_f[:-1:60],
        "minutesDriven": trace.is_driven.reshape(-1, 60).sum(axis=1),
        "generated": total(generated_g),
        "canisterLoad": canister.load[59::60],
        "held": canister.held[59::60],
        "purged": total(canister.purged),
        "vented": total(canister.vented),
        "hotSoak": venting_g(trace.is_hot_soak.astype(float), Mode.HOT_SOAK),
        "runningLoss": venting_g(trace.is_driven.astype(float), Mode.OPERATING),
        "permeation": total(vehicle.permeation_g_per_hour((trace.tank_f[:-1] + trace.tank_f[1:]) / 2)) / 60,
    }
    return pd.DataFrame({"day": day + 1, **dates, **columns})


def _by_day(hours: pd.DataFrame) -> pd.DataFrame:
    days = hours.groupby([name for name in ("day", "date") if name in hours], as_index=False).agg(
        low=("airTemperature", "min"),
        high=("airTemperature", "max"),
        generated=("generated", "sum"),
        peakLoad=("canisterLoad", "max"),
        held=("held", "last"),
        **{name: (name, "sum") for name in ("purged", *EMITTED)},
    )
    return days.assign(emitted=days[list(EMITTED)].sum(axis=1))


def _breakthrough_day(hours: pd.DataFrame) -> int | None:
    since_parked = hours["vented"].groupby((hours["minutesDriven"] > 0).cumsum().shift(fill_value=0)).cumsum()
    days = hours["day"][since_parked >= BREAKTHROUGH_G]
    return int(days.iloc[0]) if len(days) else None


def follow_vehicle(model: CountyModel, who: str, hardware: Hardware, weather: Days, log: Log) -> VehicleHours:
    """``model`` is that of one model year, which ``who`` describes."""
    hardware.check()
    with np.errstate(all="ignore"):
        vehicle = _Vehicle(model, hardware)
        hours = _by_hour(vehicle, weather, log)
    if not np.isfinite(hours[list(EMITTED)]).all(axis=None):
        raise EvapdbError("The vehicle's equation has no value at some load. Guard its roots in cumTVVCoeffs.")
    days, count = _by_day(hours), len(weather.air_f)
    has_canister = not hardware.has_leak and vehicle.canister.capacity_g > 0
    day = _breakthrough_day(hours) if has_canister else None
    emitted, vented = (rounded(days[name].sum()) for name in ("emitted", "vented"))
    answer = (
        f"In {count:,} day{'s' if count > 1 else ''} it emits {emitted} g, of which {vented} g is vented in cold soak."
    )
    if has_canister:
        when = f"on day {day}" + (f", {days['date'][day - 1]:%Y-%m-%d}" if day and "date" in days else "")
        answer += f" Its canister breaks through {when}." if day else " Its canister does not break through."
    trips = f"driven on {len(log.trips):,} trip{'s' if len(log.trips) > 1 else ''}" if log.trips else "parked"
    title = f"{who}, with {vehicle}; {trips}, under {weather.name}."
    return VehicleHours(title, hours, days, day, answer, [*vehicle.notes, *weather.notes, *log.notes])
