"""One gasoline vehicle, with no county: the defaults in force, under a day's weather and one fuel."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evapdb.analysis.replay import emissions, whole_numbers
from evapdb.arrays import group_ids
from evapdb.checks import check_county
from evapdb.checks.findings import Report
from evapdb.errors import EvapdbError
from evapdb.model.selection import AGES, HOUR_IDS, POLLUTANT_NAMES, PROCESS_NAMES
from evapdb.model.tables import Tables
from evapdb.physics.weather import HIGH_ALTITUDE_FT, hourly_temperature_f, pressure_inhg
from evapdb.rows import Rows
from evapdb.running.changes import apply_changes, parse_change
from evapdb.running.fetch import InputReader
from evapdb.running.prepare import prepare
from evapdb.running.request import Request, complete, selection_of
from evapdb.sqltext import Connection
from evapdb.storage.catalog import VMT_TABLES, read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, lineage

_NOWHERE, _MONTH, _GASOLINE = 99_999, 7, 1
_PRECEDENCE = 2  # the precedence of the vehicle's own rows


@dataclass(frozen=True)
class Vehicle:
    model_year: int
    year: int
    low_f: float
    high_f: float
    rvp_psi: float
    ethanol_percent: float
    altitude_ft: float
    miles: float

    def check(self) -> None:
        limits = {
            "--year less --model-year": (self.year - self.model_year, 0, 40),
            "--low": (self.low_f, -80, 150),
            "--high": (self.high_f, self.low_f, 150),
            "--rvp": (self.rvp_psi, 4, 20),
            "--ethanol": (self.ethanol_percent, 0, 20),
            "--altitude": (self.altitude_ft, -300, 15_000),
            "--miles": (self.miles, 0, 300),
        }
        for flag, (value, least, most) in limits.items():
            if not least <= value <= most:
                raise EvapdbError(f"{flag} cannot be {value:g}. It must be from {least:g} to {most:g}.")


def _put_in(inputs: dict[str, Rows], vehicle: Vehicle, source_type: int, days: Sequence[int]) -> None:
    own = {"yearID": vehicle.year, "sourceTypeID": source_type, "isNational": 0}
    fuel = {"fuelYearID": inputs["year"]["fuelYearID"][0], "fuelFormulationID": 1, "fuelRegionID": 1, "regionID": 1}
    high = vehicle.altitude_ft >= HIGH_ALTITUDE_FT
    bins = inputs["ethanolSubtype"].where(
        fuelSubtypeID=inputs["fuelSubtype"].where(fuelTypeID=_GASOLINE)["fuelSubtypeID"]
    )
    subtype = bins["fuelSubtypeID"][bins["ethanolLow"] <= vehicle.ethanol_percent]
    subtype = subtype[bins["ethanolLow"][bins["ethanolLow"] <= vehicle.ethanol_percent].argmax()]
    tables: dict[str, dict[str, ArrayLike]] = {
        "county": {
            "barometricPressure": pressure_inhg(np.array([vehicle.altitude_ft])),
            "altitude": "H" if high else "L",
        },
        "zoneMonthHour": {
            "monthID": _MONTH,
            "hourID": HOUR_IDS,
            "temperature": hourly_temperature_f(np.array([vehicle.low_f]), np.array([vehicle.high_f]))[0],
        },
        "sourceTypeYear": own | {"sourceTypePopulation": 1},
        "sourceTypeAgeDistribution": {
            **own,
            "ageID": AGES,
            "ageFraction": np.equal(AGES, vehicle.year - vehicle.model_year),
        },
        "sourceTypeDayVMT": {**own, "monthID": _MONTH, "dayID": days, "VMT": vehicle.miles},
        "regionCounty": fuel | {"regionCodeID": 1},
        "fuelSupply": fuel | {"monthGroupID": _MONTH, "marketShare": 1},
        "fuelFormulation": fuel
        | {"fuelSubtypeID": subtype, "RVP": vehicle.rvp_psi, "ETOHVolume": vehicle.ethanol_percent},
    }
    inputs |= {
        name: inputs[name].take(slice(0))
        for name in (*VMT_TABLES, "avft", "zone", "zoneRoadType", "countyYear")
        if name in inputs
    }
    inputs |= {name: inputs[name].like(columns, _PRECEDENCE) for name, columns in tables.items()}
    built = inputs["sampleVehiclePopulation"].where(fuelTypeID=_GASOLINE)
    built = built.take(built["stmyFraction"] > 0)
    if not (built["sourceTypeModelYearID"] % 10_000 == vehicle.model_year).any():
        raise EvapdbError(
            f"The defaults have no gasoline vehicle of source type {source_type} from {vehicle.model_year}."
        )
    _, group = group_ids(built["sourceTypeModelYearID"])
    shares = built["stmyFraction"] / np.bincount(group, built["stmyFraction"])[group]
    inputs["sampleVehiclePopulation"] = built.with_columns(stmyFraction=shares)


def grams_per_day(con: Connection, vehicle: Vehicle, request: Request) -> pd.DataFrame:
    """By day type, pollutant and process. ``request`` has the source type, method, changes and what to report."""
    vehicle.check()
    catalog, year = read_catalog(con), vehicle.year
    fixed = {"countyIDs": [_NOWHERE], "yearIDs": [year], "monthIDs": [_MONTH], "modelYearIDs": [vehicle.model_year]}
    row, _ = complete(con, catalog, request | fixed | {"fuelTypeIDs": [_GASOLINE], "breakdown": ["processID"]})
    selection, changes = selection_of(row), [parse_change(text) for text in row["changes"]]
    layers = [*DEFAULT_LAYERS, *lineage(con, [row["method"]], "method")]
    reader = InputReader(con, catalog, layers, selection, [change.name for change in changes])
    inputs = reader.read(year, [_NOWHERE])[_NOWHERE]
    if not len(inputs["year"]):
        raise EvapdbError(f"The defaults do not cover {year}. Choose another --year; the view year lists them.")
    _put_in(inputs, vehicle, selection.source_types[0], selection.days)
    report = Report(con, catalog, 1)
    found = prepare(inputs, _NOWHERE, selection, layers, alone=True) + apply_changes(inputs, changes, year)
    report.add(found + check_county(Tables(inputs, selection, year), catalog, layers), None, inputs)
    report.stop_on_errors()
    if not vehicle.miles and Tables(inputs, selection, year).as_program("D8"):
        raise EvapdbError(
            "MOVES gives a vehicle with no miles no emissions at all. For its parked ones, add --set D8=report."
        )
    rows = whole_numbers(emissions(selection, _NOWHERE, year, inputs))
    rows = rows.assign(pollutant=rows["pollutantID"].map(POLLUTANT_NAMES), process=rows["processID"].map(PROCESS_NAMES))
    rows = rows.rename(columns={"emissionQuant": "gramsPerDay"})
    return rows[["dayID", "pollutantID", "pollutant", "processID", "process", "gramsPerDay"]]
