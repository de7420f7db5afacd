"""The changes ``vehicles=`` and ``vmt=``: a county's fleet and travel, scaled to the user's own totals.

A total is of every source type, selected or not, so that selecting less changes no row.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from evapdb.arrays import Floats, find, is_among, ratio
from evapdb.calculators.activity import allocation, given_vmt, type_in_pool
from evapdb.calculators.model.county import CountyModel
from evapdb.ids import DRIVEN_ROADS, SOURCE_TYPES
from evapdb.inputs.checks.findings import Finding, error, note
from evapdb.rows import NO_ROW, Inputs, Rows


def _times(rows: Rows, column: str, factor: float | Floats) -> Rows:
    """A fault in the scaled rows is not the file's."""
    scaled = rows.with_columns(**{column: rows[column] * factor})
    return Rows(scaled.columns, scaled.marks | {"rowID": np.full(len(rows), NO_ROW)})


def _county_vehicles(inputs: Mapping[str, Rows]) -> float:
    return float(CountyModel.of_tables(inputs)[allocation]["countyVehicles"].sum())


def _county_miles(model: CountyModel) -> float:
    """Each source type's part of its pool's VMT, and of that the county's, where the VMT is the nation's."""
    vmt, fleet, types = model[given_vmt], model[allocation], model[type_in_pool]
    types = types.where(sourceTypeID=fleet["sourceTypeID"])
    pools = {vmt.pool_column: types["poolID"]}
    weight = fleet.at("weighedVehicles", 0, sourceTypeID=types["sourceTypeID"]) * types["meanMAR"]
    of_pool = ratio(weight, fleet.at("poolWeight", 0, sourceTypeID=types["sourceTypeID"]))
    in_county = np.where(vmt.rows.at("isNational", 0, **pools) > 0, types["countyShare"], 1)
    return float((vmt.rows.at(vmt.miles_column, 0, **pools) * of_pool * in_county).sum())


def scale_vehicles(inputs: Inputs, operator: str, value: float) -> list[Finding]:
    """National figures are scaled through the county's share of them, so national VMT keeps its miles per vehicle."""
    population = inputs["sourceTypeYear"]
    is_national = population["isNational"] > 0
    if operator == "=" and is_national.any() and not len(inputs["zone"]):  # any share will do, to be scaled
        inputs["zone"] = inputs["zone"].like({"SHPAllocFactor": 1})
        inputs["zoneRoadType"] = inputs["zoneRoadType"].like({"roadTypeID": DRIVEN_ROADS, "SHOAllocFactor": 1})
    before = _county_vehicles(inputs) if operator == "=" else 1
    if not before > 0:
        return [error("sourceTypeYear", "The county has no vehicles for vehicles= to scale.", "Load its population.")]
    factor = value / before
    if not is_national.all():
        inputs["sourceTypeYear"] = _times(population, "sourceTypePopulation", np.where(is_national, 1, factor))
    if not is_national.any():
        return []
    inputs["zone"] = _times(inputs["zone"], "SHPAllocFactor", factor)
    inputs["zoneRoadType"] = _times(inputs["zoneRoadType"], "SHOAllocFactor", factor)
    return [note("The vehicles set the county's share of the nation. National VMT follows that, unless vmt= is given.")]


def scale_some_vehicles(
    inputs: Inputs, factor: float, source_types: Sequence[int], ages: Sequence[int]
) -> list[Finding]:
    """Scale the vehicles of these source types and ages; of all, where none are given. The others stay as many."""
    population, by_age = inputs["sourceTypeYear"], inputs["sourceTypeAgeDistribution"]
    is_covered = is_among(by_age["sourceTypeID"], source_types or by_age["sourceTypeID"])
    is_covered &= is_among(by_age["ageID"], ages or by_age["ageID"])
    scaled = _times(by_age, "ageFraction", np.where(is_covered, factor, 1))

    def growth(of: Rows) -> Floats:
        before, after = (rows.grid("ageFraction", sourceTypeID=SOURCE_TYPES) for rows in (by_age, scaled))
        return np.where(before > 0, ratio(after, before), 1)[find(SOURCE_TYPES, of["sourceTypeID"])]

    inputs["sourceTypeYear"] = _times(population, "sourceTypePopulation", growth(population))
    if ages:
        inputs["sourceTypeAgeDistribution"] = _times(scaled, "ageFraction", 1 / growth(by_age))
    return [note("A change to some of the vehicles leaves the VMT as it is, to be shared among them all.")]


def scale_vmt(inputs: Inputs, operator: str, value: float) -> list[Finding]:
    """The vehicles stay as they are."""
    model = CountyModel.of_tables(inputs)
    vmt = model[given_vmt]
    if operator == "=" and vmt.is_daily:
        return [error(vmt.table, "vmt= is a year's miles, but this VMT is by the day.", "Scale it with vmt*=FACTOR.")]
    before = _county_miles(model) if operator == "=" else 1
    if not before > 0:
        return [error(vmt.table, "The county has no VMT for vmt= to scale.", "Give vehicles= too, or load its VMT.")]
    inputs[vmt.table] = _times(vmt.rows, vmt.miles_column, value / before)
    return []
