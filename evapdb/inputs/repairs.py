"""Named repairs to faulty inputs. A run applies those it is asked to, to its own copy, and records what they did."""

from collections.abc import Callable, Sequence

import numpy as np

from evapdb.arrays import Floats, Ints, group_ids, sum_by
from evapdb.cache import cached_with_marks
from evapdb.calculators.fuel import fuel_types_of
from evapdb.calculators.selection import Selection
from evapdb.errors import EvapdbError
from evapdb.inputs.checks.findings import Finding, repair
from evapdb.inputs.checks.values import MIN_SCALED_SUM, SHARE_TOLERANCE, share_groups
from evapdb.inputs.dated import fill_weather
from evapdb.inputs.fallbacks import USE_DEFAULTS
from evapdb.rows import Inputs, Rows
from evapdb.storage.catalog import Catalog, TableSpec


def scaled_to_one(rows: Rows, column: str, group: Ints, tolerance: float) -> tuple[Rows, Floats]:
    """Scale groups of shares whose sum is further than this from 1, unless most is missing. Also returns the sums."""
    total = sum_by(rows[column], group, shape=(group.max(initial=-1) + 1,))
    faulty = (np.abs(total - 1) > tolerance) & (total >= MIN_SCALED_SUM)
    return rows.with_columns(**{column: rows[column] / np.where(faulty, total, 1)[group]}), total[faulty]


def _normalized(rows: Rows, table: str, column: str, group: Ints) -> tuple[Rows, list[Finding]]:
    scaled, sums = scaled_to_one(rows, column, group, SHARE_TOLERANCE)
    if not len(sums):
        return rows, []
    worst = sums[np.abs(sums - 1).argmax()]
    message = f"normalize-shares scaled {len(sums)} groups of {table} to sum to 1; the furthest summed to {worst:.6g}."
    return scaled, [repair(message)]


@cached_with_marks
def _normalized_table(rows: Rows, spec: TableSpec) -> tuple[Rows, list[Finding]]:
    return _normalized(rows, spec.name, str(spec.shares), share_groups(rows, spec)[1])


def _normalize_shares(inputs: dict[str, Rows], catalog: Catalog) -> list[Finding]:
    findings = []
    for name, rows in inputs.items():
        if name in catalog and catalog[name].shares:
            inputs[name], done = _normalized_table(rows, catalog[name])
            findings += done
    supply = inputs["fuelSupply"]
    _, group = group_ids(supply["monthGroupID"], fuel_types_of(inputs, supply["fuelFormulationID"]))
    inputs["fuelSupply"], done = _normalized(supply, "fuelSupply", "marketShare", group)
    return findings + done


def _national_population(inputs: dict[str, Rows]) -> list[Finding]:
    if inputs["sourceTypeYear"]["isNational"].all():
        return []
    inputs["sourceTypeYear"] = inputs["sourceTypeYear"].with_columns(isNational=1)
    return [repair("national-population took sourceTypeYear as the nation's, and allocated it to the county.")]


#: Each changes one county's ``inputs`` for a year in place, and says what it did.
REPAIRS: dict[str, Callable[[Inputs, Catalog, Selection, int], list[Finding]]] = {
    "normalize-shares": lambda inputs, catalog, *_: _normalize_shares(inputs, catalog),
    "national-population": lambda inputs, *_: _national_population(inputs),
    "fill-weather": lambda inputs, _, selection, year: fill_weather(inputs, selection, year),
    USE_DEFAULTS: lambda *_: [],  # the layers have already filled the gap, and fallbacks.py lets that stand
}


def check_repairs(names: Sequence[str]) -> None:
    if unknown := [name for name in names if name not in REPAIRS]:
        raise EvapdbError(f"There is no repair named {unknown[0]!r}. Choose from {', '.join(REPAIRS)}.")
