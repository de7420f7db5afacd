"""The rows of a rates run: grams per mile on roads, and per vehicle off the network."""

from itertools import product

import numpy as np

from evapdb.arrays import HOURS, Floats, ratio
from evapdb.model.breakdown import Breakdown
from evapdb.model.day import Day, Month
from evapdb.model.inventory import Part
from evapdb.model.selection import (
    EVAP_PROCESSES,
    GRAMS_PER,
    LEAKS,
    MILES_PER,
    OFF_NETWORK,
    PERMEATION,
    REFUELING_PROCESSES,
    ROADS,
    VENTING,
)
from evapdb.rows import Columns, spread

OFF_NETWORK_TABLE = {PERMEATION: "ratePerVehicle", LEAKS: "ratePerVehicle", VENTING: "ratePerProfile"}


class RateMaker:
    """Weights that turn a month's cohorts into rates. They are the same under any weather."""

    def __init__(self, month: Month, breakdown: Breakdown) -> None:
        self.month, self.breakdown, self.selection = month, breakdown, month.selection
        self.population = breakdown.sum_cohorts(month.by_cohort(month.activity.population))
        self.roads = np.array([road for road in self.selection.roads if road != OFF_NETWORK], dtype=np.int64)
        self.is_lookup = self.selection.lookup_temperatures is not None

        # Cohorts are weighed by their miles; where a category has none, by their usual mileage, or else their share.
        miles = month.miles * month.tables["dayOfAnyWeek"].grid("noOfRealDays", dayID=self.selection.days)[:, None]
        usual = month.by_cohort(month.activity.mileage_weight)
        self.weight = np.zeros_like(miles)
        settled = np.zeros((), dtype=bool)
        for weight in (miles, usual[:, None, None, None], month.cohorts["burnShare"][:, None, None, None]):
            weight = np.broadcast_to(weight, miles.shape)
            total = self._over_time(breakdown.sum_cohorts(weight))[breakdown.category]
            self.weight = np.where(settled, self.weight, ratio(weight, total))
            settled = settled | (total > 0)

    def _over_time(self, values: Floats) -> Floats:
        """A lookup has one rate per distance for all hours."""
        return values.sum(axis=(-2, -1), keepdims=True) if self.is_lookup else values

    def _per_distance(self, day: Day, process: int) -> tuple[Floats, Floats]:
        """THC per hour and per mile of each cohort, by road, day type and hour."""
        month = self.month
        per_hour, per_mile = np.zeros((2, *month.miles.shape))
        if process in REFUELING_PROCESSES:
            gallons = month.gallons
            measured = gallons.from_energy[:, None, :, None] & (month.miles > 0)
            economy = np.where(
                measured, ratio(gallons.dispensed[:, 1:], month.miles), gallons.per_mile[:, :, None, None]
            )
            per_mile = economy * day.per_gallon[process][:, None, None]
        elif day.evap is not None:
            rates, count = day.evap.rates[process], len(month.tables.evaporating)
            per_hour[:count] = np.maximum(rates.per_hour[2], 0)[:, None]
            per_mile[:count] = 0 if rates.per_mile is None else rates.per_mile[:, None, None, None]
        return per_hour, per_mile

    def _weather(self, day: Day, humidity: Floats) -> Columns:
        hours = self.breakdown.hours
        return {"hourID": hours + 1, "temperature": day.ambient_f[hours], "relHumidity": humidity[hours]}

    def on_roads(self, day: Day, humidity: Floats, label: str) -> list[Part]:
        """``ratePerDistance``."""
        breakdown, selection = self.breakdown, self.selection
        bins = self.month.tables["avgSpeedBin"]
        time: Columns = {"temperature": day.ambient_f[:1], "relHumidity": np.array([humidity.mean()])}
        if not self.is_lookup:
            time = {name: values[:, None] for name, values in self._weather(day, humidity).items()}
            time["dayID"] = np.array(selection.days)[:, None, None]
        scale = MILES_PER[selection.distance_units] / GRAMS_PER[selection.mass_units]
        parts: list[Part] = []
        for process in selection.processes if len(self.roads) else ():
            weighed = [
                self._over_time(self.weight * thc)[:, self.roads - ROADS[0]] for thc in self._per_distance(day, process)
            ]
            for pollutant, factor in zip(selection.pollutants_of(process), self.month.species[process], strict=True):
                hourly, by_mile = (breakdown.sum_cohorts(factor[2, :, None, None, None] * thc) for thc in weighed)
                rate = hourly[..., None] / bins["avgBinSpeed"] + by_mile[..., None]
                columns = spread(
                    **breakdown.vehicle_labels(4),
                    roadTypeID=self.roads[:, None, None, None],
                    **time,
                    avgSpeedBinID=bins["avgSpeedBinID"],
                    ratePerDistance=scale * (rate if self.is_lookup else rate[:, :, :, breakdown.hours]),
                )
                keys: dict[str, int | str] = {"MOVESScenarioID": label, "pollutantID": pollutant, "processID": process}
                parts.append(("results.ratePerDistance", columns, keys))
        return parts

    def off_network(self, day: Day, humidity: Floats, label: str, table: str, profile: int = 0) -> list[Part]:
        """``ratePerVehicle`` or ``ratePerProfile``."""
        breakdown, selection = self.breakdown, self.selection
        which = np.flatnonzero(self.population > 0)
        parts: list[Part] = []
        for process in selection.processes if OFF_NETWORK in selection.roads else ():
            if OFF_NETWORK_TABLE.get(process) != table:
                continue
            emitted = day.emitted(process)
            for pollutant, factor in zip(selection.pollutants_of(process), self.month.species[process], strict=True):
                grams = np.maximum((factor[:, emitted.cohorts, None, None] * emitted.off_network).sum(axis=0), 0)
                grams = breakdown.sum_cohorts(grams, emitted.cohorts)[which][..., breakdown.hours]
                columns = spread(
                    **breakdown.vehicle_labels(2, which),
                    dayID=np.array(selection.days)[:, None],
                    **self._weather(day, humidity),
                    ratePerVehicle=grams / self.population[which, None, None] / GRAMS_PER[selection.mass_units],
                )
                keys: dict[str, int | str] = {"MOVESScenarioID": label, "pollutantID": pollutant, "processID": process}
                parts.append(
                    (f"results.{table}", columns, keys | ({"temperatureProfileID": profile} if profile else {}))
                )
        return parts

    def gaps(self) -> list[Part]:
        """``rateGap``: what was asked for and has no row."""
        selection, labels = self.selection, self.breakdown.labels
        parts: list[Part] = []

        def add(columns: Columns, table: str, reason: str) -> None:
            parts.append(("results.rateGap", columns, {"tableName": table, "reason": reason}))

        tables = ["ratePerDistance"] if len(self.roads) else []
        if OFF_NETWORK in selection.roads:
            refueling = np.array([process for process in selection.processes if process not in EVAP_PROCESSES])
            reason = "Refueling off the network needs the fuel used in starts and idling, which is outside evapdb"
            add({"processID": refueling}, "ratePerVehicle", reason)
            off_network = sorted({OFF_NETWORK_TABLE[each] for each in selection.processes if each in EVAP_PROCESSES})
            empty = np.flatnonzero(self.population == 0)
            for table in off_network:
                columns = {name: values[empty] for name, values in labels.items()} | {
                    "processID": np.full(len(empty), np.nan)
                }
                add(columns, table, "The county has no such vehicles to divide by")
            tables += off_network

        named = [name for name in ("sourceTypeID", "fuelTypeID", "modelYearID") if name in labels]
        years = self.month.tables["selectedModelYear"]["modelYearID"].tolist()
        asked = (
            {"sourceTypeID": a, "fuelTypeID": b, "modelYearID": year}
            for (a, b), year in product(selection.vehicles, years)
        )
        absent = {tuple(each[name] for name in named) for each in asked}
        absent -= set(zip(*(labels[name].tolist() for name in named), strict=True)) if named else {()}
        for table in tables if absent else ():
            add(dict(zip(named, np.array(sorted(absent)).T, strict=True)), table, "The fleet mix has no such vehicles")
        return parts


def rate_rows(month: Month, breakdown: Breakdown) -> list[Part]:
    """The rate tables for the month's own weather, or for each temperature and profile of a lookup."""
    maker, selection, weather = RateMaker(month, breakdown), month.selection, month.weather()
    parts = maker.gaps()
    if selection.lookup_temperatures is None:
        day, humidity = Day(month, weather["temperature"]), weather["relHumidity"]
        parts += maker.on_roads(day, humidity, selection.label)
        parts += maker.off_network(day, humidity, selection.label, "ratePerVehicle")
        profile = month.county * 100_000 + month.month * 100
        return parts + maker.off_network(day, humidity, selection.label, "ratePerProfile", profile)

    where = f"{month.county}_{month.tables.year}_{month.month}"
    humidity = np.full(HOURS, weather["relHumidity"].mean() if len(weather) else np.nan)
    for temperature in selection.lookup_temperatures:
        day = Day(month, np.full(HOURS, float(temperature)))
        parts += maker.on_roads(day, humidity, f"RD_{where}_T{temperature:g}")
        parts += maker.off_network(day, humidity, f"RV_{where}_T{temperature:g}", "ratePerVehicle")
    profiles = month.tables["temperatureProfile"]
    for profile in np.unique(profiles["profileID"]).tolist():
        day = Day(month, profiles.where(profileID=profile)["temperature"])
        parts += maker.off_network(day, humidity, f"RP_{where}_prof{profile}", "ratePerProfile", profile)
    return parts
