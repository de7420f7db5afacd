"""Checks that population and VMT cover the run, and are of one scale: the county's or the nation's."""

import numpy as np

from evapdb.arrays import Bools, Floats, Ints, along
from evapdb.calculators.activity import PoolVMT, county_share, given_vmt, pool_vmt, vmt_pool
from evapdb.calculators.method import settings
from evapdb.calculators.model.county import CountyModel
from evapdb.county_names import counties
from evapdb.inputs.checks.findings import Finding, error, slip, warning
from evapdb.storage.catalog import Catalog
from evapdb.text import spans

#: Miles a year per vehicle beyond which population and VMT cannot belong together. Real fleets run from a few hundred
#: (motorcycles in a city) to 150,000 (long-haul trucks), and through traffic can multiply a small county's.
_PLAUSIBLE_ONE, _PLAUSIBLE_ALL = (20, 5e6), (200, 1e6)
#: No county has this many vehicles of one source type, and the nation has more cars.
_MORE_THAN_A_COUNTY = 2e7
_CARS = 21


def share_in_county(model: CountyModel, source_types: Ints, is_national: Bools) -> Floats:
    """The county's share of a figure for each source type: all of it, unless the figure is the nation's."""
    if not is_national.any():
        return np.ones(len(source_types))
    return np.where(is_national, model[county_share].at("countyShare", 0, sourceTypeID=source_types), 1)


def vmt_by_month(model: CountyModel) -> dict[int, PoolVMT]:
    """Annual VMT is the same in every month, so it is given for the first alone."""
    months = model.selection.months if model[given_vmt].is_daily else model.selection.months[:1]
    return {month: model.given(month_id=month)[pool_vmt] for month in months}


def _yearly_miles(model: CountyModel, by_month: dict[int, PoolVMT]) -> Floats:
    """The VMT of each source type's pool, in the county's terms. Daily VMT is taken at its busiest."""
    source_types = np.array(model.selection.source_types)
    is_ever_national = np.einsum("sd->s", sum(vmt.is_national for vmt in by_month.values())) > 0
    share = along(share_in_county(model, source_types, is_ever_national), "s->sd")
    miles = np.max([vmt.miles * np.where(vmt.is_national, share, 1) for vmt in by_month.values()], axis=(0, 2))
    return miles * 365 if model[given_vmt].is_daily else miles


def _mismatches(model: CountyModel, by_month: dict[int, PoolVMT]) -> list[Finding]:
    """Each pool's vehicles against its VMT, both in the county's terms."""
    population, pools, vmt = model["sourceTypeYear"], model[vmt_pool], model[given_vmt]
    share = share_in_county(model, population["sourceTypeID"], population["isNational"] > 0)
    pool_ids, first = np.unique(pools.at("poolID", -1, sourceTypeID=model.selection.source_types), return_index=True)
    members = np.equal.outer(pool_ids, pools.at("poolID", -1, sourceTypeID=population["sourceTypeID"]))
    vehicles = members @ np.nan_to_num(population["sourceTypePopulation"] * share)
    miles = _yearly_miles(model, by_month)[first]
    noun = "HPMS class" if vmt.pool_column == "HPMSVtypeID" else "source type"

    findings = []
    for pool in np.flatnonzero((vehicles == 0) & (miles > 0) & members.any(axis=1)):
        message = f"{noun.capitalize()} {pool_ids[pool]} has VMT but no vehicles."
        findings.append(warning("sourceTypeYear", message, "It emits nothing.", "sourceTypePopulation", members[pool]))
    if (undriven := (vehicles > 0) & (miles == 0)).any() and model[settings].get("D8") == "program":
        message = f"There is no VMT for {noun} {spans(pool_ids[undriven])}, which has vehicles."
        findings.append(warning(vmt.table, message, "As in MOVES, they emit nothing, even parked (departure D8)."))

    driven = np.flatnonzero((vehicles > 0) & (miles > 0)).tolist()
    cases = [(f"{noun} {pool_ids[pool]}", [pool], _PLAUSIBLE_ONE) for pool in driven]
    if len(driven) > 1:
        cases.append(("the selected source types", driven, _PLAUSIBLE_ALL))
    for name, which, (least, most) in cases:
        count = vehicles[which].sum()
        each = miles[which].sum() / count
        if not (least / 10 if vmt.is_daily else least) <= each <= most:  # a day's VMT can be tiny out of season
            message = f"{count:,.0f} vehicles of {name} would each drive {each:,.1f} miles a year, by {vmt.table}."
            remedy = "Correct the population or the VMT."
            if each < least and not population["isNational"].all():
                remedy += " If the population is the nation's, have it allocated with --repair national-population."
            if model.selection.rates:  # for which modellers give placeholders
                remedy = "Rates on roads do not depend on it, but rates per vehicle do, through the hours parked."
            messages = warning if model.selection.rates else error
            findings.append(
                messages("sourceTypeYear", message, remedy, "sourceTypePopulation", members[which].any(axis=0))
            )
    return findings


def _missing_vmt(model: CountyModel, by_month: dict[int, PoolVMT]) -> list[Finding]:
    source_types, days = np.array(model.selection.source_types), np.array(model.selection.days)
    has_vehicles = model["sourceTypeYear"].grid("sourceTypePopulation", 1, sourceTypeID=source_types) > 0
    findings = []
    for month, vmt in by_month.items():
        lacking = np.isnan(vmt.miles) & along(has_vehicles, "s->sd")
        if lacking.any():
            message = f"There is no VMT for source type {spans(source_types[lacking.any(axis=1)], 13)}"
            if model[given_vmt].is_daily:
                message += f" in month {month}, day type {spans(days[lacking.any(axis=0)])}"
            remedy = "Add it, or select less. A scenario's VMT replaces earlier VMT in every other form."
            findings.append(error(model[given_vmt].table, f"{message}.", remedy))
    return findings


def _doubtful_domain(model: CountyModel, *, has_error: bool) -> list[Finding]:
    """Populations that look like the other scale's."""
    population, allocated = model["sourceTypeYear"], model["zone"]["SHPAllocFactor"].sum()
    vehicles, is_national = population["sourceTypePopulation"], population["isNational"] > 0
    findings = []
    huge = (vehicles > _MORE_THAN_A_COUNTY) & (~is_national | (allocated == 1))
    if huge.any() and not has_error:
        message = "This is more vehicles than any county has."
        remedy = "If the scenario's figures are the nation's, give --domain national."
        is_impossible = model.county in counties() and (huge & ~is_national).any()
        findings.append(
            (error if is_impossible else warning)("sourceTypeYear", message, remedy, "sourceTypePopulation", huge)
        )
    small = (population["sourceTypeID"] == _CARS) & is_national & (vehicles > 0) & (vehicles < _MORE_THAN_A_COUNTY)
    if small.any() and allocated < 1:
        message = "This is too few cars to be the nation's, as the run's scale has it. The county gets a share of it."
        meant = "the county's own, with --domain county"
        findings.append(slip("sourceTypeYear", message, meant, "sourceTypePopulation", small))
    return findings


def check_scale(model: CountyModel, catalog: Catalog) -> list[Finding]:
    """There is one form of VMT, it covers the run, and national figures can be allocated."""
    forms = [name for name in catalog.having("VMT") if len(model[name])]
    if not forms:
        return [error("", f"There is no VMT for {model.year}.", f"Load one of {', '.join(catalog.having('VMT'))}.")]
    if len(forms) > 1:
        message = f"There is VMT in two forms, {' and '.join(forms)}."
        return [error(forms[0], message, "Keep one: delete the other's rows, or load one again.", rows=[0])]

    by_month = vmt_by_month(model)
    findings = _missing_vmt(model, by_month)
    if model["sourceTypeYear"]["isNational"].any() or model[forms[0]]["isNational"].any():
        for table in ("zone", "zoneRoadType"):
            if not len(model[table]):
                message = "The population or VMT is the nation's, and there is no factor to allocate it to the county."
                remedy = f"Load the county's own sourceTypeYear and VMT, or its national share in {table}."
                return [*findings, error(table, message, remedy)]
    findings += _mismatches(model, by_month)
    return findings + _doubtful_domain(model, has_error=any(item.severity == "error" for item in findings))
