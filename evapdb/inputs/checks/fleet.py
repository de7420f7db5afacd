"""Checks of population, ages and fuel mix."""

import numpy as np

from evapdb.arrays import Bools, Ints, along, group_ids, is_among, sum_by
from evapdb.cache import cached
from evapdb.calculators.activity import vmt_pool
from evapdb.calculators.model.county import CountyModel
from evapdb.ids import AGES
from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.inputs.checks.scale import share_in_county
from evapdb.inputs.checks.values import check_part
from evapdb.rows import Rows
from evapdb.storage.catalog import Catalog, TableSpec
from evapdb.text import spans


def _mix_key(rows: Rows) -> Ints:
    return rows["sourceTypeID"] * 10_000 + rows["modelYearID"]


@cached
def _fuel_mix(
    mix: Rows, avft: Rows, mix_spec: TableSpec, avft_spec: TableSpec, on_road: tuple[int, ...]
) -> tuple[list[Finding], Bools]:
    """Problems in the source types and model years that have vehicles; and the rows of avft whose vehicles are lost."""
    used = is_among(_mix_key(avft), on_road)
    findings = check_part(avft, avft_spec, used, "")
    findings += check_part(mix, mix_spec, is_among(_mix_key(mix), on_road) & ~is_among(_mix_key(mix), _mix_key(avft)))
    for source_type in sorted({key // 10_000 for key in set(on_road) - set(_mix_key(mix).tolist())}):
        years = [key % 10_000 for key in set(on_road) - set(_mix_key(mix).tolist()) if key // 10_000 == source_type]
        message = f"Source type {source_type} has vehicles of model years {spans(years)}, but no fuel mix for them."
        findings.append(error("sampleVehiclePopulation", message, "Add the rows."))

    def technology(rows: Rows) -> Ints:
        return (_mix_key(rows) * 100 + rows["fuelTypeID"]) * 1000 + rows["engTechID"]

    classed = technology(mix)[mix["stmyFuelEngFraction"] > 0]
    return findings, used & (avft["fuelEngFraction"] > 0) & ~is_among(technology(avft), classed)


def _avft_losses(avft: Rows, vehicles: dict[int, float], unmatched: Bools) -> list[Finding]:
    findings = []
    first, group = group_ids(_mix_key(avft))
    count = np.array([vehicles.get(key, 0) for key in _mix_key(avft).tolist()])
    empty = (sum_by(avft["fuelEngFraction"], group, shape=(len(first),)) == 0) & (count[first] > 0)
    if empty.any():
        message = (
            f"{empty.sum()} model years of a source type have vehicles, {count[first][empty].sum():,.0f} in all, but "
            f"all-zero shares."
        )
        findings.append(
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
        findings.append(warning("avft", message, "They emit nothing, as in MOVES.", "fuelTypeID", unmatched))
    return findings


def _missing_types(model: CountyModel) -> list[Finding]:
    """Each source type that shares a selected one's VMT has a population, and each with vehicles has ages."""
    population, selected, pools = model["sourceTypeYear"], model.selection.source_types, model[vmt_pool]
    pooled = pools.where(poolID=pools.where(sourceTypeID=selected)["poolID"])["sourceTypeID"]
    populated = population["sourceTypeID"][population["sourceTypePopulation"] > 0]
    findings = []
    for table, noun, needed in (
        ("sourceTypeYear", "population", pooled),
        ("sourceTypeAgeDistribution", "age distribution", populated),
    ):
        if missing := set(needed.tolist()) - set(model[table]["sourceTypeID"].tolist()):
            remedy = f"Load {table} for the county and year, or leave the source type out with --source-type."
            if missing - set(selected):
                remedy += " VMT by HPMS class is shared among all its source types, selected or not."
            message = f"There is no {noun} of source type {spans(missing, 13)} in {model.year}."
            findings.append(error(table, message, remedy))
    return findings


@cached
def _unknown_ages(ages: Rows, mileage: Rows, categories: Rows) -> list[Finding]:
    has_mileage = is_among(ages["sourceTypeID"] * 100 + ages["ageID"], mileage["sourceTypeID"] * 100 + mileage["ageID"])
    unknown = (ages["ageFraction"] > 0) & ~(has_mileage & is_among(ages["ageID"], categories["ageID"]))
    if not unknown.any():
        return []
    message = (
        f"sourceTypeAge or ageCategory lacks ages {spans(ages['ageID'][unknown])}. Defaults before MOVES5 stop at 30."
    )
    remedy = "Add these vehicles to age 30, or import MOVES5's database."
    return [error("sourceTypeAgeDistribution", message, remedy, "ageID", unknown)]


def check_fleet(model: CountyModel, catalog: Catalog) -> list[Finding]:
    """Every source type that the run needs has a population, ages, mileage and a fuel mix."""
    population, ages, avft = model["sourceTypeYear"], model["sourceTypeAgeDistribution"], model["avft"]
    findings = _missing_types(model) + _unknown_ages(ages, model["sourceTypeAge"], model["ageCategory"])

    selected = np.array(model.selection.source_types)
    of_type = along(population.grid("sourceTypePopulation", sourceTypeID=selected), "s->sa")
    vehicles = of_type * ages.grid("ageFraction", sourceTypeID=selected, ageID=AGES)
    keys = along(selected, "s->sa") * 10_000 + model.year - along(AGES, "a->sa")
    specs = catalog["sampleVehiclePopulation"], catalog["avft"]
    problems, unmatched = _fuel_mix(model["sampleVehiclePopulation"], avft, *specs, tuple(keys[vehicles > 0].tolist()))
    if len(avft):
        is_national = population.grid("isNational", sourceTypeID=selected) > 0
        in_county = vehicles * along(share_in_county(model, selected, is_national), "s->sa")
        findings += _avft_losses(
            avft, dict(zip(keys.ravel().tolist(), in_county.ravel().tolist(), strict=True)), unmatched
        )
    return findings + problems
