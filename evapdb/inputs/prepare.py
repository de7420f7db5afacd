"""Narrow one county's resolved tables to the rows that it uses, and infer the little that can be inferred."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from evapdb.arrays import is_among
from evapdb.cache import cached_with_marks
from evapdb.calculators.selection import Selection
from evapdb.county_names import counties, county_label
from evapdb.ids import Pollutant, Process, pol_process_id, state_of
from evapdb.inputs.absent_vehicles import STAND_IN_TABLES, stand_in_for_absent_vehicles
from evapdb.inputs.checks.findings import Finding, error, note, warning
from evapdb.inputs.layers import is_from, is_later_than, settle_across_tables, vehicle_day
from evapdb.physics.weather import altitude_flag
from evapdb.rows import Rows, unstored_marks
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import BUILT_IN, DEFAULT_LAYERS, Layer
from evapdb.text import spans

#: The inputs that serve only to prepare the others.
USED_UP = frozenset({"builtInFuelUsageFraction", *STAND_IN_TABLES})


def preparation_reads(inputs: Collection[str]) -> set[str]:
    """The tables that it takes to narrow these inputs to one county."""
    always = {"year", "county", "regionCounty", "builtInFuelUsageFraction"}
    if "temperatureProfile" in inputs:  # which only a lookup reads
        always |= set(STAND_IN_TABLES)
    return always | {"state"} if "totalIdleFraction" in inputs else always


@cached_with_marks
def _narrow(rows: Rows, **wanted: Any) -> Rows:
    """``rows.where``, giving the same object to the counties that share ``rows``, so that it is hashed once."""
    return rows.where(**wanted)


def _county(inputs: dict[str, Rows], county: int, selection: Selection) -> list[Finding]:
    """Fill the gaps in the county's own row."""
    row, findings = inputs["county"], []
    if not len(row):
        row = Rows(
            {name: [""] if values.dtype == object else [np.nan] for name, values in row.columns.items()},
            unstored_marks(1),
        )
        findings.append(note("The county is not in the defaults, so it is run from the scenarios' tables."))
    row = row.take([-1])
    constants = inputs["modelConstant"].lookup("constantName", "value")
    low, high = constants["lowAltitudePressure"], constants["highAltitudePressure"]
    if np.isnan(row["barometricPressure"][0]):
        pressure = high if row["altitude"][0] == "H" else low
        row = row.with_columns(barometricPressure=pressure)
        if selection.wants(Process.VENTING):
            message = f"There is no barometricPressure, so {pressure:g} inHg is assumed. Venting is higher at altitude."
            findings.append(warning("county", message, "Load a county table with the pressure."))
    if not row["altitude"][0]:
        row = row.with_columns(altitude=altitude_flag(row["barometricPressure"]))
    if np.isnan(row["countyTypeID"][0]) and len(inputs.get("totalIdleFraction", ())):
        findings.append(note("There is no countyTypeID, so the county is taken as urban for idling."))
    blanks = {"stateID": state_of(county), "GPAFract": 0, "countyTypeID": 1}
    row = row.with_columns(**{name: float(value) for name, value in blanks.items() if np.isnan(row[name][0])})
    inputs["county"] = row
    if "state" in inputs:
        inputs["state"] = _narrow(inputs["state"], stateID=row["stateID"][0])
        region = tuple(inputs["state"]["idleRegionID"].tolist())
        inputs["totalIdleFraction"] = _narrow(
            inputs["totalIdleFraction"], idleRegionID=region, countyTypeID=row["countyTypeID"][0]
        )
    return findings


def _fuels(inputs: dict[str, Rows], layers: Sequence[Layer]) -> list[Finding]:
    """Keep the county's region of the fuel supply, and the formulations in it."""
    supply, listed, findings = inputs["fuelSupply"], inputs["regionCounty"], []
    regions = listed["regionID"].tolist()
    # A scenario's fuel is meant for this county if it names the county, or if there is no other region to go by.
    offered = is_from(supply, layers, "scenario") & is_later_than(supply, listed)
    own = offered & supply.marks["namesCounty"]
    theirs = np.unique(supply["fuelRegionID"][own if own.any() else offered]).tolist()
    if theirs and not set(theirs) & set(regions):
        if theirs == [0]:  # the file named no region
            regions = theirs
        elif len(theirs) == 1 and (own.any() or not regions):
            instead = f", in place of {regions[0]}" if regions else ""
            findings.append(note(f"The fuel region is inferred from the scenario's fuelSupply: {theirs[0]}{instead}."))
            regions = theirs
    inputs["fuelSupply"] = _narrow(supply, fuelRegionID=tuple(regions))
    if "e10FuelProperties" in inputs:
        named = regions if any(regions) else listed["regionID"].tolist()
        inputs["e10FuelProperties"] = _narrow(inputs["e10FuelProperties"], fuelRegionID=(0, *named))
    inputs["fuelFormulation"] = _narrow(
        inputs["fuelFormulation"], fuelFormulationID=tuple(inputs["fuelSupply"]["fuelFormulationID"].tolist())
    )

    usage, built_in = inputs["fuelUsageFraction"], inputs.pop("builtInFuelUsageFraction")
    lacking = built_in.take(~is_among(built_in["sourceBinFuelTypeID"], usage["sourceBinFuelTypeID"]))
    if (lacking["sourceBinFuelTypeID"] != lacking["fuelSupplyFuelTypeID"]).any():
        inputs["fuelUsageFraction"] = usage.joined(lacking)
        findings.append(
            note("fuelUsageFraction has no flex-fuel vehicles for the county, so the built-in share of E85 is used.")
        )
    return findings


@cached_with_marks
def _sample(days: Rows, offered: Rows, trips: Rows) -> list[Finding]:
    """Vehicle-days that a later layer has left with no trips."""
    day, had, has = map(vehicle_day, (days, offered, trips))
    is_driven, findings = is_among(day, has), []
    if (emptied := is_among(day, had) & ~is_driven).any():
        message = (
            f"{emptied.sum():,} vehicle-days have trips only in an earlier layer, and the scenario has its own trips."
        )
        findings.append(warning("sampleVehicleDay", message, "They are taken as parked all day.", "vehID", emptied))
    theirs = days.marks["layerRank"] >= len(DEFAULT_LAYERS)
    if parked := np.setdiff1d(days["sourceTypeID"][theirs], days["sourceTypeID"][is_driven]).tolist():
        message = f"No sample vehicle of source type {spans(parked)} has a trip, so none has a hot soak."
        findings.append(warning("sampleVehicleDay", message, "Load sampleVehicleTrip with the same vehIDs."))
    return findings


def _drop_unused_estimate(inputs: dict[str, Rows], selection: Selection, layers: Sequence[Layer]) -> None:
    """A scenario that gives the VMT of the selected classes owes nothing to the estimate of the others'."""
    vmt = inputs["HPMSVtypeYear"]
    is_estimated = is_from(vmt, layers, BUILT_IN)
    if not is_estimated.all():
        selected = inputs["sourceUseType"].where(sourceTypeID=selection.source_types)["HPMSVtypeID"]
        inputs["HPMSVtypeYear"] = vmt.take(~is_estimated | is_among(vmt["HPMSVtypeID"], selected))


def prepare(
    inputs: dict[str, Rows],
    county: int,
    selection: Selection,
    catalog: Catalog,
    layers: Sequence[Layer],
    *,
    whole_fleet: bool = False,
) -> list[Finding]:
    """Change ``inputs`` in place, and say what was inferred.

    ``whole_fleet`` is whether a change sets a total of the fleet.
    """
    offered = inputs.get("sampleVehicleTrip")
    settle_across_tables(inputs, catalog)
    fuel_year = tuple(inputs["year"]["fuelYearID"].tolist())
    for name in ("fuelSupply", "regionCounty", "fuelUsageFraction", "builtInFuelUsageFraction", "e10FuelProperties"):
        if name in inputs:
            inputs[name] = _narrow(inputs[name], fuelYearID=fuel_year)
    if "imCoverage" in inputs:
        inspected = [
            pol_process_id(Pollutant.THC, process) for process in selection.processes if process != Process.PERMEATION
        ]
        programs = inputs["imCoverage"].where(sourceTypeID=selection.source_types, polProcessID=inspected)
        inputs["imCoverage"] = programs.take(programs["useIMyn"] != "N")

    if not whole_fleet:
        _drop_unused_estimate(inputs, selection, layers)
    forms = [name for name in catalog.having("VMT") if len(inputs[name])]
    if not whole_fleet and not any("HPMSVtypeID" in inputs[name] for name in forms):
        for name in catalog.having("pooled"):
            inputs[name] = _narrow(inputs[name], sourceTypeID=selection.source_types)
    if forms and all("dayID" in inputs[name] for name in forms):
        inputs |= {name: inputs[name].take(slice(0)) for name in ("monthVMTFraction", "dayVMTFraction")}
    found = _county(inputs, county, selection) + _fuels(inputs, layers)
    if selection.is_lookup and len(forms) == 1:
        found += stand_in_for_absent_vehicles(inputs, forms[0], selection, catalog)
    return (
        found if offered is None else found + _sample(inputs["sampleVehicleDay"], offered, inputs["sampleVehicleTrip"])
    )


def drop_unshared_nation(inputs: dict[str, Rows], layers: Sequence[Layer], county: int) -> list[Finding]:
    """The built-in population and VMT are nothing to a place that has no share of the nation."""
    if len(inputs["zone"]):
        return []
    of_nation = {name: is_from(inputs[name], layers, BUILT_IN) for name in ("sourceTypeYear", "HPMSVtypeYear")}
    inputs |= {name: inputs[name].take(~built_in) for name, built_in in of_nation.items()}
    if len(inputs["sourceTypeYear"]) or not of_nation["sourceTypeYear"].any():
        return []
    if county in counties():
        message = f"{county_label(county)} is outside the nation of EPA's figures, so its vehicles cannot be estimated."
        return [error("", message, "Give them with --set vehicles=N, or load its own tables.")]
    return [error("", f"No county has the FIPS code {county}.", "Correct it, or load that place's own tables.")]


def drop_unused_factors(inputs: dict[str, Rows], catalog: Catalog) -> None:
    """A county with only figures of its own is not allocated to."""
    if not any(rows["isNational"].any() for name, rows in inputs.items() if catalog.table_of(name).scaled):
        inputs |= {name: inputs[name].take(slice(0)) for name in ("zone", "zoneRoadType")}
