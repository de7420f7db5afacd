"""From some counties' resolved tables to those that the model gets: narrowed, filled, repaired, changed and checked.

Nothing here needs the database, so workers can do it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from evapdb.calculators.activity import county_share
from evapdb.calculators.fuel import supply
from evapdb.calculators.model.county import models_of, run_together
from evapdb.calculators.selection import Selection
from evapdb.inputs.changes.apply import apply_changes
from evapdb.inputs.changes.syntax import Change
from evapdb.inputs.checks import check_county
from evapdb.inputs.checks.findings import Finding
from evapdb.inputs.checks.slips import find_slips
from evapdb.inputs.dated import drop_unused_weather
from evapdb.inputs.estimates import estimate_findings
from evapdb.inputs.fallbacks import Fallback, fallbacks_of
from evapdb.inputs.gaps import Estimates, GapFiller
from evapdb.inputs.prepare import USED_UP, drop_unshared_nation, drop_unused_factors, prepare
from evapdb.inputs.repairs import REPAIRS
from evapdb.request import Request
from evapdb.rows import Inputs, differing
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import Layer


@dataclass(frozen=True)
class Common:
    """What a run's counties have in common in one year."""

    request: Request
    selection: Selection
    catalog: Catalog
    layers: Sequence[Layer]
    changes: Sequence[Change]
    holders: Mapping[str, set[str]]  #: by table: the layers that have rows of it
    year: int
    usual: Inputs  #: the first county's resolved tables. Below, a county's tables are those that differ from these

    def tables(self, own: Inputs) -> Inputs:
        """All of a prepared county's tables."""
        return {name: rows for name, rows in (self.usual | own).items() if name not in USED_UP}


@dataclass(frozen=True)
class Chunk:
    resolved: dict[int, Inputs]  #: by county
    estimates: Estimates


@dataclass
class County:
    county: int
    unchanged: Inputs  #: as the model would get them with no changes
    inputs: Inputs
    said: list[Finding]
    repaired: set[str]
    fallbacks: list[Fallback]


def _prepared(common: Common, county: int, own: Inputs, gaps: GapFiller) -> County:
    request, catalog, layers = common.request, common.catalog, common.layers
    resolved = common.usual | own
    totals = {change.name for change in common.changes if change.sets_total and change.covers(county)}
    inputs = dict(resolved)
    said = prepare(inputs, county, common.selection, catalog, layers, whole_fleet=bool(totals))
    if "vehicles" not in totals:
        said += drop_unshared_nation(inputs, layers, county)
    said += gaps.fill(inputs, county, resolved["fuelFormulation"])
    repaired = set()
    for name in request.repairs:
        if done := REPAIRS[name](inputs, catalog, common.selection, common.year):
            repaired.add(name)
            said += done
    drop_unused_factors(inputs, catalog)
    drop_unused_weather(inputs, common.selection, common.year)
    fallbacks = list(fallbacks_of(catalog, layers, common.holders, resolved, inputs))
    slips = find_slips(inputs, layers, common.selection, gaps.estimates, county)
    said = [*estimate_findings(inputs, layers, request), *said, *slips]
    unchanged = differing(inputs, common.usual)
    said += apply_changes(inputs, common.changes, county, common.year)
    return County(county, unchanged, differing(inputs, common.usual), said, repaired, fallbacks)


def prepare_counties(common: Common, chunk: Chunk) -> list[County]:
    gaps = GapFiller(chunk.estimates, common.selection, common.layers, common.year, strict=bool(common.request.strict))
    return [_prepared(common, county, own, gaps) for county, own in chunk.resolved.items()]


def check_counties(common: Common, counties: Sequence[County]) -> None:
    """Add what the checks find to what is said of each."""
    models = models_of(common.selection, common.year, {each.county: common.tables(each.inputs) for each in counties})
    run_together([model for model in models if len(model["zoneRoadType"])], county_share)
    run_together(models, supply)
    for each, model in zip(counties, models, strict=True):
        each.said += check_county(model, common.catalog, common.layers)


def prepare_and_check(common: Common, chunk: Chunk) -> list[County]:
    """What a worker runs."""
    counties = prepare_counties(common, chunk)
    check_counties(common, counties)
    return counties
