"""Rates for the source types that a lookup's county lacks. SMOKE applies a county's rates to others that have them.

A rate is emissions over activity, so such a type is given a token number of vehicles, which travel as the nation's do.
"""

import numpy as np

from evapdb.arrays import is_among, ratio
from evapdb.calculators.selection import Selection
from evapdb.inputs.checks.findings import Finding, note
from evapdb.rows import Inputs, Rows
from evapdb.storage.catalog import Catalog
from evapdb.text import spans

#: By the name of its built-in version: each table of shares that may be all zero for a source type with no vehicles.
_SHARES = {
    "builtInSourceTypeAgeDistribution": "sourceTypeAgeDistribution",
    "builtInRoadTypeDistribution": "roadTypeDistribution",
    "builtInMonthVMTFraction": "monthVMTFraction",
    "builtInDayVMTFraction": "dayVMTFraction",
    "builtInHourVMTFraction": "hourVMTFraction",
    "builtInAvgSpeedDistribution": "avgSpeedDistribution",
}
STAND_IN_TABLES = ("builtInSourceTypeYear", "builtInHPMSVtypeYear", *_SHARES)
#: So few that they take nothing from the other source types that share their VMT.
_TOKEN_VEHICLES = 1e-9


def _national_miles_per_vehicle(inputs: Inputs, source_type: int) -> float:
    """A year's, in the source type's HPMS class."""
    types = inputs["sourceUseType"]
    hpms_class = types.where(sourceTypeID=source_type)["HPMSVtypeID"]
    vehicles = inputs["builtInSourceTypeYear"].where(sourceTypeID=types.where(HPMSVtypeID=hpms_class)["sourceTypeID"])
    miles = inputs["builtInHPMSVtypeYear"].where(HPMSVtypeID=hpms_class)
    return float(ratio(miles["HPMSBaseYearVMT"].sum(), vehicles["sourceTypePopulation"].sum()))


def _miles_column(vmt: Rows) -> str:
    return "VMT" if "VMT" in vmt else "HPMSBaseYearVMT"


def _with_miles(vmt: Rows, pool: dict[str, int], miles_per_year: float, is_national: int) -> Rows:
    """One pool's VMT is replaced, in every month and day type that the table has."""
    ((pool_column, pool_id),) = pool.items()
    periods = vmt.where(**{pool_column: vmt[pool_column][0]})
    miles = miles_per_year / 365 if "dayID" in vmt else miles_per_year
    own = periods.with_columns(**pool, **{_miles_column(vmt): miles}, isNational=is_national)
    return vmt.take(vmt[pool_column] != pool_id).joined(own)


def _pool_of(inputs: Inputs, vmt: Rows, source_type: int) -> dict[str, int]:
    """The key of the rows of VMT that a source type has a part in."""
    column = "HPMSVtypeID" if "HPMSVtypeID" in vmt else "sourceTypeID"
    return {column: int(inputs["sourceUseType"].where(sourceTypeID=source_type)[column][0])}


def _has_miles(vmt: Rows, pool: dict[str, int]) -> bool:
    return bool(vmt.where(**pool)[_miles_column(vmt)].any())


def _is_absent(inputs: Inputs, vmt: Rows, source_type: int) -> bool:
    """One that has no row of population at all is left to the checks."""
    vehicles = inputs["sourceTypeYear"].where(sourceTypeID=source_type)["sourceTypePopulation"]
    return bool(len(vehicles)) and not (vehicles.any() and _has_miles(vmt, _pool_of(inputs, vmt, source_type)))


def _give_activity(inputs: Inputs, vmt_table: str, source_type: int) -> None:
    population, vmt = inputs["sourceTypeYear"], inputs[vmt_table]
    pool = _pool_of(inputs, vmt, source_type)
    in_pool = is_among(population["sourceTypeID"], inputs["sourceUseType"].where(**pool)["sourceTypeID"])
    vehicles, is_own = population["sourceTypePopulation"], population["sourceTypeID"] == source_type
    with_token = np.where(is_own & (vehicles == 0), _TOKEN_VEHICLES, vehicles)
    inputs["sourceTypeYear"] = population.with_columns(sourceTypePopulation=with_token)
    if not _has_miles(vmt, pool) or vehicles[in_pool].sum() < 1:
        miles = with_token[in_pool].sum() * _national_miles_per_vehicle(inputs, source_type)
        inputs[vmt_table] = _with_miles(vmt, pool, miles, population["isNational"][is_own][0])


def stand_in_for_absent_vehicles(
    inputs: Inputs, vmt_table: str, selection: Selection, catalog: Catalog
) -> list[Finding]:
    """Change ``inputs`` in place, and say which source types were absent."""
    absent = [
        source_type for source_type in selection.source_types if _is_absent(inputs, inputs[vmt_table], source_type)
    ]
    for source_type in absent:
        _give_activity(inputs, vmt_table, source_type)
        for built_in, table in _SHARES.items():
            rows = inputs[table]
            is_own = rows["sourceTypeID"] == source_type
            if len(rows) and not rows[str(catalog[table].shares)][is_own].any():
                inputs[table] = rows.take(~is_own).joined(inputs[built_in].where(sourceTypeID=source_type))
    if not absent:
        return []
    return [
        note(
            f"The county has no vehicles or no VMT of source type {spans(absent, 13)}. So that the counties which it "
            "stands for have rates, those are estimated from the nation's miles per vehicle."
        )
    ]
