"""One county's input tables for one year, and ``vary``: the only code that changes and checks them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

from evapdb.calculators.activity import county_share
from evapdb.calculators.fuel import supply
from evapdb.calculators.model.county import CountyModel, run_together
from evapdb.calculators.selection import Selection
from evapdb.inputs.changes.apply import apply_changes
from evapdb.inputs.changes.syntax import Change
from evapdb.inputs.checks import check_county
from evapdb.inputs.checks.findings import Finding
from evapdb.inputs.dated import drop_unused_weather
from evapdb.inputs.estimates import estimate_findings
from evapdb.inputs.fallbacks import Fallback, fallbacks_of
from evapdb.inputs.gaps import Estimates, GapFiller
from evapdb.inputs.layers import layers_of
from evapdb.inputs.prepare import USED_UP, drop_unshared_nation, drop_unused_factors, prepare
from evapdb.inputs.repairs import REPAIRS
from evapdb.inputs.slips import find_slips
from evapdb.request import Request
from evapdb.rows import Inputs
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import DEFAULT_LAYERS, Layer


@dataclass(frozen=True)
class CountyInputs:
    """Everything that it takes to check and compute one county and year. It needs no database, so a worker can."""

    county: int
    year: int
    tables: Inputs
    selection: Selection
    catalog: Catalog
    layers: Sequence[Layer] = DEFAULT_LAYERS  #: those that the rows' marks refer to
    #: If a run saved the tables: the layers that each came from. That run has already told of their faults.
    saved_layers: Mapping[str, list[str]] | None = None
    only_months: tuple[int, ...] | None = None  #: the months to compute, if not all that are selected
    findings: tuple[Finding, ...] = ()  #: their rows are row IDs of the stored tables
    fallbacks: tuple[Fallback, ...] = ()

    @property
    def months(self) -> tuple[int, ...]:
        return self.selection.months if self.only_months is None else self.only_months

    @property
    def has_error(self) -> bool:
        return any(finding.severity == "error" for finding in self.findings)

    def model(self) -> CountyModel:
        return CountyModel.of(self.tables, self.selection, self.county, self.year)

    def layers_of(self, name: str) -> list[str]:
        """Return the names of the layers that one of the tables came from."""
        if self.saved_layers and name in self.saved_layers and len(self.tables[name]):
            return self.saved_layers[name]
        return layers_of(self.tables[name], self.layers)

    def with_findings(self, findings: Iterable[Finding]) -> Self:
        """Add findings whose rows are positions in these tables."""
        return replace(self, findings=(*self.findings, *(finding.located(self.tables) for finding in findings)))


def models_of(counties: Sequence[CountyInputs]) -> list[CountyModel]:
    """Make the models of some counties of one year and selection. They share every step that they can."""
    first = counties[0].model()
    return [first, *(first.elsewhere(inputs.county, inputs.tables) for inputs in counties[1:])]


def prepare_county(
    resolved: CountyInputs,
    request: Request,
    changes: Sequence[Change],
    estimates: Estimates,
    holders: Mapping[str, set[str]],
) -> CountyInputs:
    """Narrow a county's resolved tables to the rows that it uses, fill their gaps, and make the request's repairs.

    ``holders`` has the layers that have rows of each table.
    """
    county, year, selection = resolved.county, resolved.year, resolved.selection
    catalog, layers, tables = resolved.catalog, resolved.layers, dict(resolved.tables)
    totals = {change.name for change in changes if change.sets_total and change.covers(county)}
    findings = prepare(tables, county, selection, catalog, layers, whole_fleet=bool(totals))
    if "vehicles" not in totals:
        findings += drop_unshared_nation(tables, layers, county)
    gaps = GapFiller(estimates, selection, layers, year, strict=bool(request.strict))
    findings += gaps.fill(tables, county, resolved.tables["fuelFormulation"])
    for name in request.repairs:
        findings += REPAIRS[name](tables, catalog, selection, year)
    drop_unused_factors(tables, catalog)
    drop_unused_weather(tables, selection, year)
    findings = [*estimate_findings(tables, layers, request), *findings]
    findings += find_slips(tables, layers, selection, estimates, county)
    fallbacks = tuple(fallbacks_of(catalog, layers, holders, resolved.tables, tables))
    tables = {name: rows for name, rows in tables.items() if name not in USED_UP}
    return replace(resolved, tables=tables, fallbacks=fallbacks).with_findings(findings)


def _check(counties: Sequence[CountyInputs]) -> list[list[Finding]]:
    models = models_of(counties)
    run_together([model for model in models if len(model["zoneRoadType"])], county_share)
    run_together(models, supply)
    return [check_county(model, inputs.catalog, inputs.layers) for inputs, model in zip(counties, models, strict=True)]


def vary(counties: Sequence[CountyInputs], changes: Sequence[Change], *, check: bool) -> list[CountyInputs]:
    """Apply changes to the tables of some counties of one year, and then check them.

    The results' ``findings`` gain what the changes and the checks have to say. Of saved inputs, they gain only what was
    not already true before the changes.
    """
    varied = []
    for inputs in counties:
        tables = dict(inputs.tables)
        findings = apply_changes(tables, changes, inputs.county, inputs.year)
        varied.append(replace(inputs, tables=tables).with_findings(findings))
    if not check:
        return varied
    checked = _check(varied)
    if counties[0].saved_layers is not None and any(checked):
        before = _check(counties)
        checked = [[new for new in now if new not in old] for now, old in zip(checked, before, strict=True)]
    return [inputs.with_findings(findings) for inputs, findings in zip(varied, checked, strict=True)]
