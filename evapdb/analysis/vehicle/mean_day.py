"""One gasoline vehicle, with no county: the defaults in force, under a day's weather and one fuel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evapdb.analysis.replay import emissions_of, whole_numbers
from evapdb.arrays import group_ids
from evapdb.calculators.method import settings
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.selection import selection_of
from evapdb.errors import EvapdbError, warn
from evapdb.ids import AGES, GASOLINE, HOUR_IDS, POLLUTANT_NAMES, PROCESS_NAMES
from evapdb.inputs.changes.fuels import gasoline_subtype
from evapdb.inputs.changes.syntax import parse_change
from evapdb.inputs.checks.findings import Report
from evapdb.inputs.checks.weather import too_cold_for_the_report
from evapdb.inputs.county_inputs import CountyInputs, vary
from evapdb.inputs.edited_defaults import edit_findings, edited_tables
from evapdb.inputs.needs import input_names
from evapdb.inputs.prepare import prepare
from evapdb.inputs.read import InputReader
from evapdb.physics.weather import HIGH_ALTITUDE_FT, hourly_temperature_f, pressure_inhg
from evapdb.request import Request
from evapdb.rows import Rows
from evapdb.runs.evaluate import IneffectiveChanges
from evapdb.runs.plan import complete
from evapdb.sqltext import Connection
from evapdb.storage.catalog import Catalog, read_catalog
from evapdb.storage.layers import DEFAULT_LAYERS, lineage

_NOWHERE, _MONTH = 99_999, 7


def refuse_outside(limits: Mapping[str, tuple[float | None, float, float]]) -> None:
    """By flag: its value if it is given, and the least and most that it can be."""
    for flag, (value, least, most) in limits.items():
        if value is not None and not least <= value <= most:
            raise EvapdbError(f"{flag} cannot be {value:g}. It must be from {least:g} to {most:g}.")


@dataclass(frozen=True)
class Vehicle:
    model_year: int
    year: int
    rvp_psi: float
    ethanol_percent: float
    altitude_ft: float
    # Its day. A vehicle that is followed through time has no use for one, but its inputs are checked on this.
    low_f: float = 72
    high_f: float = 96
    miles: float = 30

    def check(self) -> None:
        refuse_outside(
            {
                "--year less --model-year": (self.year - self.model_year, 0, 40),
                "--low": (self.low_f, -80, 150),
                "--high": (self.high_f, self.low_f, 150),
                "--rvp": (self.rvp_psi, 4, 20),
                "--ethanol": (self.ethanol_percent, 0, 20),
                "--altitude": (self.altitude_ft, -300, 15_000),
                "--miles": (self.miles, 0, 300),
            }
        )


def _put_in(inputs: dict[str, Rows], catalog: Catalog, vehicle: Vehicle, source_type: int, days: Sequence[int]) -> None:
    own = {"yearID": vehicle.year, "sourceTypeID": source_type, "isNational": 0}
    fuel = {"fuelYearID": inputs["year"]["fuelYearID"][0], "fuelFormulationID": 1, "fuelRegionID": 1, "regionID": 1}
    high = vehicle.altitude_ft >= HIGH_ALTITUDE_FT
    subtype = gasoline_subtype(inputs, vehicle.ethanol_percent)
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
        for name in (*catalog.having("VMT"), "avft", "zone", "zoneRoadType", "countyYear")
        if name in inputs
    }
    inputs |= {name: inputs[name].like(columns) for name, columns in tables.items()}
    if not vehicle.miles and "sampleVehicleTrip" in inputs:  # or it would have the fleet's hot soaks
        inputs["sampleVehicleTrip"] = inputs["sampleVehicleTrip"].take(slice(0))
    built = inputs["sampleVehiclePopulation"].where(fuelTypeID=GASOLINE)
    built = built.take(built["stmyFraction"] > 0)
    if not (built["sourceTypeModelYearID"] % 10_000 == vehicle.model_year).any():
        raise EvapdbError(
            f"The defaults have no gasoline vehicle of source type {source_type} from {vehicle.model_year}."
        )
    _, group = group_ids(built["sourceTypeModelYearID"])
    shares = built["stmyFraction"] / np.bincount(group, built["stmyFraction"])[group]
    inputs["sampleVehiclePopulation"] = built.with_columns(stmyFraction=shares)


def vehicle_inputs(con: Connection, vehicle: Vehicle, request: Request) -> CountyInputs:
    """Make and check the inputs of a vehicle's day. ``request`` has its source type, method, changes and outputs."""
    vehicle.check()
    catalog, year = read_catalog(con), vehicle.year
    request = replace(
        request,
        counties=(_NOWHERE,),
        years=(year,),
        months=(_MONTH,),
        model_years=(vehicle.model_year,),
        fuel_types=(GASOLINE,),
        breakdown=("processID",),
    )
    request, _ = complete(con, catalog, request)
    selection, changes = selection_of(request), [parse_change(text) for text in request.changes]
    layers = [*DEFAULT_LAYERS, *lineage(con, [request.method], "method")]
    reader = InputReader(con, catalog, layers, selection)
    inputs = reader.read(year, [_NOWHERE], input_names(selection, reader.methods(), changes))[_NOWHERE]
    if not len(inputs["year"]):
        raise EvapdbError(f"The defaults do not cover {year}. Choose another --year; the view year lists them.")
    _put_in(inputs, catalog, vehicle, selection.source_types[0], selection.days)
    report = Report(con, catalog, 1)
    findings = prepare(inputs, _NOWHERE, selection, catalog, layers)
    unchanged = CountyInputs(_NOWHERE, year, inputs, selection, catalog, layers).with_findings(findings)
    if not vehicle.miles:
        (unchanged,) = vary([unchanged], [parse_change("D3=report")], check=False)  # so that it still permeates
    (changed,) = vary([unchanged], changes, check=True)
    model = changed.model()
    report.add(changed.findings)
    report.stop_on_errors()
    if not vehicle.miles and model[settings]["D8"] == "program":
        raise EvapdbError(
            "MOVES gives a vehicle with no miles no emissions at all. For its parked ones, add --set D8=report."
        )
    ineffective = IneffectiveChanges(changes)
    ineffective.test(unchanged, changed)
    doubts = [*edit_findings(reader, edited_tables(reader)), *too_cold_for_the_report(model), *ineffective.findings()]
    warn(*(finding.message.replace(f" in month {_MONTH}", "") for finding in doubts))
    return changed


def vehicle_model(con: Connection, vehicle: Vehicle, request: Request) -> CountyModel:
    return vehicle_inputs(con, vehicle, request).model().on_mean_day(_MONTH)


def grams_per_day(con: Connection, vehicle: Vehicle, request: Request) -> pd.DataFrame:
    """By day type, pollutant and process."""
    rows = whole_numbers(emissions_of([vehicle_inputs(con, vehicle, request)]))
    rows = rows.assign(pollutant=rows["pollutantID"].map(POLLUTANT_NAMES), process=rows["processID"].map(PROCESS_NAMES))
    rows = rows.rename(columns={"emissionQuant": "gramsPerDay"})
    return rows[["dayID", "pollutantID", "pollutant", "processID", "process", "gramsPerDay"]]
