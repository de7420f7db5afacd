"""Checks of population, ages, fuel mix and the scale of the figures."""

import numpy as np

from evapdb.arrays import Bools, Ints, find, group_ids, sums
from evapdb.checks.findings import Finding, error, spans, warning
from evapdb.checks.values import check_part
from evapdb.model.activity import county_share, pool_vmt
from evapdb.model.selection import AGES
from evapdb.model.tables import Tables
from evapdb.rows import Rows, shared
from evapdb.storage.catalog import VMT_TABLES, Catalog, TableSpec

#: Miles a year per vehicle beyond which population and VMT cannot belong together. Real fleets run from a few hundred
#: (motorcycles in a city) to 150,000 (long-haul trucks), and through traffic can multiply a small county's.
_PLAUSIBLE_ONE, _PLAUSIBLE_ALL = (20, 5e6), (200, 1e6)
#: No county has this many vehicles of one source type, and the nation has more cars.
_MORE_THAN_A_COUNTY = 2e7


def _mix_key(rows: Rows) -> Ints:
    return rows["sourceTypeID"] * 10_000 + rows["modelYearID"]


@shared(64)
def _fuel_mix(
    mix: Rows, avft: Rows, mix_spec: TableSpec, avft_spec: TableSpec, on_road: tuple[int, ...]
) -> tuple[list[Finding], Bools]:
    """Problems in the source types and model years that have vehicles; and the rows of avft whose vehicles are lost."""
    used = np.isin(_mix_key(avft), on_road)
    found = check_part(avft, avft_spec, used, "")
    found += check_part(mix, mix_spec, np.isin(_mix_key(mix), on_road) & ~np.isin(_mix_key(mix), _mix_key(avft)))
    for source_type in sorted({key // 10_000 for key in set(on_road) - set(_mix_key(mix).tolist())}):
        years = [key % 10_000 for key in set(on_road) - set(_mix_key(mix).tolist()) if key // 10_000 == source_type]
        message = f"Source type {source_type} has vehicles of model years {spans(years)}, but no fuel mix for them."
        found.append(error("sampleVehiclePopulation", message, "Add the rows."))

    def technology(rows: Rows) -> Ints:
        return (_mix_key(rows) * 100 + rows["fuelTypeID"]) * 1000 + rows["engTechID"]

    classed = technology(mix)[mix["stmyFuelEngFraction"] > 0]
    return found, used & (avft["fuelEngFraction"] > 0) & ~np.isin(technology(avft), classed)


def _avft_losses(tables: Tables, vehicles: dict[int, float], unmatched: Bools) -> list[Finding]:
    avft, found = tables["avft"], []
    first, group = group_ids(_mix_key(avft))
    count = np.array([vehicles.get(key, 0) for key in _mix_key(avft).tolist()])
    empty = (sums(group, avft["fuelEngFraction"], (len(first),)) == 0) & (count[first] > 0)
    if empty.any():
        message = (
            f"{empty.sum()} model years of a source type have vehicles, {count[first][empty].sum():,.0f} in all, but "
            f"all-zero shares."
        )
        found.append(
            warning(
                "avft",
                message,
                "They emit nothing, as in MOVES. Give their shares to count them.",
                "fuelEngFraction",
                empty[group],
            )
        )
    if unmatched.any():
        lost = (count * avft["fuelEngFraction"])[unmatched].sum()
        message = (
            f"sampleVehiclePopulation has no regulatory class for these fuels and engines, which hold "
            f"{lost:,.1f} vehicles."
        )
        found.append(warning("avft", message, "They emit nothing, as in MOVES.", "fuelTypeID", unmatched))
    return found


def check_fleet(tables: Tables, catalog: Catalog) -> list[Finding]:
    """Every source type that the run needs has a population, ages, mileage and a fuel mix."""
    population, ages, found = tables["sourceTypeYear"], tables["sourceTypeAgeDistribution"], []
    selected, pools = tables.selection.source_types, tables["vmtPool"]
    needed = pools.where(poolID=pools.where(sourceTypeID=selected)["poolID"])["sourceTypeID"].tolist()
    for table, noun, types in (
        ("sourceTypeYear", "population", needed),
        (
            "sourceTypeAgeDistribution",
            "age distribution",
            population["sourceTypeID"][population["sourceTypePopulation"] > 0].tolist(),
        ),
    ):
        if missing := set(types) - set(tables[table]["sourceTypeID"].tolist()):
            why = " VMT by HPMS class is shared among all its source types, selected or not." * bool(
                missing - set(selected)
            )
            remedy = f"Load {table} for the county and year, or leave the source type out with --source-type.{why}"
            found.append(
                error(table, f"There is no {noun} of source type {spans(missing, 13)} in {tables.year}.", remedy)
            )
    mileage = tables["sourceTypeAge"]
    unknown = (ages["ageFraction"] > 0) & ~np.isin(
        ages["sourceTypeID"] * 100 + ages["ageID"], mileage["sourceTypeID"] * 100 + mileage["ageID"]
    )
    unknown |= (ages["ageFraction"] > 0) & ~np.isin(ages["ageID"], tables["ageCategory"]["ageID"])
    if unknown.any():
        message = (
            f"sourceTypeAge or ageCategory lacks ages {spans(ages['ageID'][unknown])}. "
            f"Defaults before MOVES5 stop at 30."
        )
        found.append(
            error(
                "sourceTypeAgeDistribution",
                message,
                "Add these vehicles to age 30, or import MOVES5's database.",
                "ageID",
                unknown,
            )
        )

    count = (
        ages.grid("ageFraction", sourceTypeID=selected, ageID=AGES)
        * population.grid("sourceTypePopulation", sourceTypeID=selected)[:, None]
    )
    keys = np.array(selected)[:, None] * 10_000 + tables.year - np.array(AGES)
    specs = catalog["sampleVehiclePopulation"], catalog["avft"]
    problems, unmatched = _fuel_mix(
        tables["sampleVehiclePopulation"], tables["avft"], *specs, tuple(keys[count > 0].tolist())
    )
    if len(tables["avft"]):
        count = (
            count
            * np.where(population.grid("isNational", sourceTypeID=selected), county_share(tables, selected), 1)[:, None]
        )
        found += _avft_losses(tables, dict(zip(keys.ravel().tolist(), count.ravel().tolist(), strict=True)), unmatched)
    return found + problems


def _absurd(tables: Tables) -> list[Finding]:
    """Population against VMT, both in the county's terms."""
    population, pools, selection = tables["sourceTypeYear"], tables["vmtPool"], tables.selection
    vehicles = population["sourceTypePopulation"] * np.where(
        population["isNational"], county_share(tables, population["sourceTypeID"]), 1
    )
    pool_of_row = pools["poolID"][find(pools["sourceTypeID"], population["sourceTypeID"])]
    pool_ids, first = np.unique(pools["poolID"][find(pools["sourceTypeID"], selection.source_types)], return_index=True)
    daily = "dayID" in tables[tables.vmt_table]
    by_month = [pool_vmt(tables, month) for month in selection.months[: None if daily else 1]]
    miles = np.max(
        [
            np.where(national, county_share(tables, selection.source_types)[:, None], 1) * vmt
            for vmt, national in by_month
        ],
        axis=(0, 2),
    )
    miles = miles[first] * (365 if daily else 1)
    members = pool_ids[:, None] == pool_of_row
    fleet = members @ np.nan_to_num(vehicles)
    noun = "HPMS class" if "HPMSVtypeID" in tables[tables.vmt_table] else "source type"

    found = []
    for at in np.flatnonzero((fleet == 0) & (miles > 0) & members.any(axis=1)):
        message = f"{noun.capitalize()} {pool_ids[at]} has VMT but no vehicles."
        found.append(warning("sourceTypeYear", message, "It emits nothing.", "sourceTypePopulation", members[at]))
    if ((fleet > 0) & (miles == 0)).any() and tables.settings.get("D8") == "program":
        message = f"There is no VMT for {noun} {spans(pool_ids[(fleet > 0) & (miles == 0)])}, which has vehicles."
        found.append(warning(tables.vmt_table, message, "As in MOVES, they emit nothing, even parked (departure D8)."))
    both = (fleet > 0) & (miles > 0)
    cases = [(f"{noun} {pool_ids[at]}", [at], _PLAUSIBLE_ONE) for at in np.flatnonzero(both).tolist()]
    cases += [("the selected source types", np.flatnonzero(both).tolist(), _PLAUSIBLE_ALL)] * bool(both.sum() > 1)
    for name, which, (least, most) in cases:
        each = miles[which].sum() / fleet[which].sum()
        # A day's VMT can be tiny out of season.
        if not least / (10 if daily else 1) <= each <= most:
            message = (
                f"{fleet[which].sum():,.0f} vehicles of {name} would each drive {each:,.1f} miles a year, by "
                f"{tables.vmt_table}."
            )
            remedy = "Correct the population or the VMT."
            if each < least and not population["isNational"].all():
                remedy += " If the population is the nation's, have it allocated with --repair national-population."
            found.append(error("sourceTypeYear", message, remedy, "sourceTypePopulation", members[which].any(axis=0)))
    return found


def check_scale(tables: Tables) -> list[Finding]:
    """There is one form of VMT, it covers the run, and national figures can be allocated."""
    forms = [name for name in VMT_TABLES if len(tables[name])]
    if len(forms) != 1:
        message = (
            f"There is VMT in two forms, {' and '.join(forms)}." if forms else f"There is no VMT for {tables.year}."
        )
        remedy = (
            "Keep one: delete the other's rows, or load one again."
            if forms
            else f"Load one of {', '.join(VMT_TABLES)}."
        )
        return [error(forms[0] if forms else "", message, remedy, rows=[0] if forms else [])]
    selection, population, found = tables.selection, tables["sourceTypeYear"], []
    for month in selection.months if "dayID" in tables[forms[0]] else selection.months[:1]:
        lacking = (
            np.isnan(pool_vmt(tables, month)[0])
            & (population.grid("sourceTypePopulation", 1, sourceTypeID=selection.source_types) > 0)[:, None]
        )
        if lacking.any():
            when = f" in month {month}, day type {spans(np.array(selection.days)[lacking.any(axis=0)])}" * (
                "dayID" in tables[forms[0]]
            )
            message = (
                f"There is no VMT for source type "
                f"{spans(np.array(selection.source_types)[lacking.any(axis=1)], 13)}{when}."
            )
            found.append(
                error(
                    forms[0],
                    message,
                    "Add it, or select less. A scenario's VMT replaces earlier VMT in every other form.",
                )
            )
    if population["isNational"].any() or tables[forms[0]]["isNational"].any():
        for table in ("zone", "zoneRoadType"):
            if not len(tables[table]):
                message = "The population or VMT is the nation's, and there is no factor to allocate it to the county."
                return [
                    *found,
                    error(
                        table,
                        message,
                        f"Load the county's own sourceTypeYear and VMT, or its national share in {table}.",
                    ),
                ]
    huge = (population["sourceTypePopulation"] > _MORE_THAN_A_COUNTY) & (
        (population["isNational"] == 0) | (tables["zone"]["SHPAllocFactor"].sum() == 1)
    )
    small = (
        (population["sourceTypeID"] == 21)
        & (population["isNational"] == 1)
        & (population["sourceTypePopulation"] < _MORE_THAN_A_COUNTY)
        & (population["sourceTypePopulation"] > 0)
    )
    found += _absurd(tables)
    if huge.any() and not any(finding.severity == "error" for finding in found):
        remedy = "It is used as the county's. If the scenario's figures are the nation's, give --domain national."
        found.append(
            warning(
                "sourceTypeYear", "This is more vehicles than any county has.", remedy, "sourceTypePopulation", huge
            )
        )
    if small.any() and tables["zone"]["SHPAllocFactor"].sum() < 1:
        remedy = (
            "The run's scale says that it is, so the county gets a share of it. "
            "If it is the county's, give --domain county."
        )
        found.append(
            warning("sourceTypeYear", "This is too few cars to be the nation's.", remedy, "sourceTypePopulation", small)
        )
    return found
