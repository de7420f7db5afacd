"""Input checks. They are strict about what changes the answer, and only that."""

from collections.abc import Sequence

from evapdb.calculators.fleet import cohort
from evapdb.calculators.method import constants, settings
from evapdb.calculators.model.county import CountyModel
from evapdb.calculators.model.graph import rests_on
from evapdb.inputs.checks.changes import (
    check_changes,
    check_leak_shares,
    check_leaks_counted_once,
    check_one_leak_prevalence,
)
from evapdb.inputs.checks.coefficients import COEFFICIENT_CHECKS, check_method
from evapdb.inputs.checks.findings import Finding
from evapdb.inputs.checks.fleet import check_fleet
from evapdb.inputs.checks.fuels import FUEL_CHECKS, check_fuels
from evapdb.inputs.checks.idling import check_idling
from evapdb.inputs.checks.programs import check_defaults_used, check_programs
from evapdb.inputs.checks.scale import check_scale
from evapdb.inputs.checks.toxics import check_toxics
from evapdb.inputs.checks.travel import check_travel
from evapdb.inputs.checks.trips import check_trips
from evapdb.inputs.checks.values import check_shares, check_values
from evapdb.inputs.checks.weather import check_weather
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import Layer

#: The checks that each cohort finds its rows. They are declared as steps, so counties that agree share them.
CHECK_STEPS = (*FUEL_CHECKS, *COEFFICIENT_CHECKS)


def _has_error(findings: Sequence[Finding], tables: frozenset[str] | None = None) -> bool:
    return any(item.severity == "error" and (tables is None or item.table in tables) for item in findings)


def check_county(model: CountyModel, catalog: Catalog, layers: Sequence[Layer]) -> list[Finding]:
    """Everything wrong with one county's inputs for one year."""
    findings = check_method(model)
    if not len(model["year"]):
        return findings
    for name, rows in model.inputs.items():
        # The checks that know which rows of a partly used table matter take care of it.
        if name in catalog and "partly used" not in catalog[name].traits:
            findings += check_values(rows, catalog[name]) + check_shares(rows, catalog[name])
    findings += check_weather(model)
    findings += check_fleet(model, catalog)
    findings += check_scale(model, catalog)
    findings += check_travel(model, catalog)
    findings += check_fuels(model)
    findings += check_programs(model, layers)
    findings += check_idling(model)
    findings += check_trips(model, layers)
    findings += check_leaks_counted_once(model, layers)
    findings += check_defaults_used(model, catalog, layers)
    if _has_error(findings, rests_on(cohort) | rests_on(settings) | rests_on(constants)):
        return findings  # the checks below go by the cohorts and the method
    for check in CHECK_STEPS:
        if model.applies(check):
            findings += model[check]
    if _has_error(findings):
        return findings
    findings += check_leak_shares(model)
    return findings + check_one_leak_prevalence(model, layers) + check_toxics(model, layers) + check_changes(model)
