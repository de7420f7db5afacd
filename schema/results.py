"""Results. These tables also hold the parts of unfinished runs; the views of MOVES's names show finished runs only."""

from typing import Any

from sqlalchemy import Boolean, Column, Date, Table

from .declare import idents, metadata, number, words

_WHEN_WHERE = "MOVESRunID yearID monthID dayID hourID stateID countyID"
_VEHICLE = "sourceTypeID regClassID fuelTypeID modelYearID"


def _result(name: str, meaning: str, *columns: Column[Any]) -> None:
    Table(name, metadata, *columns, schema="results", comment=meaning)


def _rate(name: str, meaning: str, keys: str, value: Column[Any], more: str = "") -> None:
    _result(
        name,
        meaning,
        words("MOVESScenarioID", "The run's label, or in a lookup the temperature's or the profile's"),
        *idents(f"MOVESRunID {keys} pollutantID processID {_VEHICLE} {more}"),
        number("temperature", "Air temperature", "°F"),
        number("relHumidity", "Relative humidity", "%"),
        value,
    )


_result(
    "movesOutput",
    "Emissions. A column that was summed over is NULL.",
    *idents(f"{_WHEN_WHERE} pollutantID processID {_VEHICLE} roadTypeID"),
    number("emissionQuant", "Emissions in one time step", "the run's mass units"),
)
_result(
    "datedOutput",
    "Emissions on each date of a run with --dates. Its movesOutput has the mean of a month's dates of each type.",
    *idents(f"{_WHEN_WHERE} pollutantID processID {_VEHICLE} roadTypeID"),
    Column("date", Date, comment="Date, in local standard time"),
    number("emissionQuant", "Emissions in the hour, or in the day if hourID is NULL", "the run's mass units"),
)
_result(
    "activity",
    "Activity, which movesActivityOutput shows one type to a row.",
    *idents(f"{_WHEN_WHERE} {_VEHICLE} roadTypeID"),
    number("distance", "Travel", "the run's distance units"),
    number("hoursOperating", "Time on roads", "h"),
    number("hoursParked", "Time off the network", "h"),
    number("hoursIdling", "The part of hoursParked that is spent idling, in a run that has idling", "h"),
    number("population", "Population, in rows of its own for the year", "vehicles"),
    number("gallons", "Fuel burned, in a run that has refueling; the view fuelUse shows it", "gal"),
)
_result(
    "runTotal",
    "Emissions of each county-month by process, whatever the run's breakdown. Summaries read it.",
    *idents("MOVESRunID yearID monthID dayID countyID pollutantID processID"),
    number("grams", "Emissions in the selected hours of one real day", "g"),
)
_result(
    "runCalendar",
    "The days that each day type stands for in a run's county-months.",
    *idents("MOVESRunID yearID monthID dayID countyID"),
    number("daysInWeek", "Days of this type in a week", "days"),
    number("daysInMonth", "Days of this type in the month; with --dates, those that were run", "days"),
    Column("isPartOfMonth", Boolean, comment="The run's dates are not those of one whole month"),
)
_rate(
    "ratePerDistance",
    "Rates on roads.",
    "yearID monthID dayID hourID countyID",
    number("ratePerDistance", "Emissions per distance", "the run's units"),
    "roadTypeID avgSpeedBinID",
)
_rate(
    "ratePerVehicle",
    "Rates of permeation and liquid leaks off the network.",
    "yearID monthID dayID hourID countyID",
    number("ratePerVehicle", "Emissions per vehicle in the hour", "the run's mass units"),
)
_rate(
    "ratePerProfile",
    "Rates of vapor venting off the network.",
    "temperatureProfileID yearID monthID dayID hourID countyID",
    number("ratePerVehicle", "Emissions per vehicle in the hour", "the run's mass units"),
)
_result(
    "rateGap",
    "Requested rates that have no row, and why. NULL stands for every value.",
    *idents(f"MOVESRunID yearID monthID countyID processID {_VEHICLE}"),
    words("tableName", "The rate table"),
    words("reason", "Why"),
)
Table(
    "sweepPoint",
    metadata,
    *idents("MOVESRunID pointID"),
    words("quantity", "What is changed, such as rvp"),
    words("change", "The change, as --set takes it"),
    comment="The points of each sweep. The run that they belong to has none of the changes.",
)
Table(
    "sweepOutput",
    metadata,
    *idents(f"{_WHEN_WHERE} pointID pollutantID processID {_VEHICLE} roadTypeID"),
    number("emissionQuant", "Emissions in one time step", "the run's mass units"),
    comment="Emissions at each point of a sweep, in the layout of movesOutput.",
)
