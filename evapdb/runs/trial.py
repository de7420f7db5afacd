"""Finding the changes that do nothing, by computing a little with and without each."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from evapdb.arrays import HOURS, Floats
from evapdb.cache import shared
from evapdb.calculators.model.county import Model
from evapdb.calculators.model.months import Job, UnitResult, compute_jobs, result_values
from evapdb.calculators.selection import Selection, selection_of
from evapdb.errors import EvapdbError
from evapdb.inputs.changes.apply import apply_changes
from evapdb.inputs.changes.syntax import Change
from evapdb.inputs.checks import check_county
from evapdb.inputs.checks.findings import Finding, warning
from evapdb.request import Request
from evapdb.rows import Inputs, Rows
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import DEFAULT_LAYERS

#: A change that alters some inputs is tried on this many county-months at most.
MOST_TRIED = 12


def are_alike(a: Floats, b: Floats) -> bool:
    """Whether results differ by no more than the rounding of floats."""
    return a.shape == b.shape and bool(np.allclose(a, b, rtol=1e-11, atol=0, equal_nan=True))


def _computed(selection: Selection, county: int, year: int, month: int, inputs: Inputs) -> UnitResult:
    if "temperatureProfile" in inputs:
        inputs = {**inputs, "temperatureProfile": inputs["temperatureProfile"].take(slice(HOURS))}
    (unit,) = compute_jobs(selection, [Job(county, year, (month,), inputs)])
    return unit


@shared  # a loop of runs tries each of its changes against the same inputs
def _results(selection: Selection, county: int, year: int, month: int, /, **inputs: Rows) -> Floats:
    return result_values([_computed(selection, county, year, month, inputs)])


class Trial:
    """Follows a run's changes from county to county, until each has been seen to alter a result."""

    def __init__(
        self, selection: Selection, catalog: Catalog, changes: Sequence[Change], unremarked: Collection[str] = ()
    ) -> None:
        hottest = selection.lookup_temperatures and selection.lookup_temperatures[-1:]
        step = "hour" if selection.rates else "day"
        self.selection = replace(selection, keep_steps=False, step=step, lookup_temperatures=hottest)
        self.catalog, self.changes = catalog, changes
        #: By its place among the changes: on how many county-months each doubtful one has been computed.
        self.tried = {at: 0 for at, change in enumerate(changes) if change.text not in unremarked}
        self.cut_short: set[int] = set()
        self._latest: UnitResult | None = None  #: of those that were computed with every change

    def rows_of(self, request: Request) -> UnitResult | None:
        """All the rows of the run, if it is one county-month that has been tried just as it is asked for."""
        if request.county_months > 1 or self.selection.is_lookup or selection_of(request) != self.selection:
            return None
        return self._latest

    def _with_every_change(self, county: int, year: int, month: int, changed: Inputs) -> UnitResult:
        unit = self._latest
        if unit is None or (unit.county, unit.year, unit.month) != (county, year, month):
            unit = self._latest = _computed(self.selection, county, year, month, changed)
        return unit

    def _matters(self, at: int, county: int, year: int, changed: Inputs, without: Inputs) -> bool:
        if all(rows.digest == changed[name].digest for name, rows in without.items()):
            return False
        if self.tried[at] < MOST_TRIED:
            faults = check_county(Model.of(without, self.selection, county, year), self.catalog, DEFAULT_LAYERS)
            if any(each.severity == "error" for each in faults):
                return True
        for month in self.selection.months:
            if self.tried[at] == MOST_TRIED:
                self.cut_short.add(at)
                break
            self.tried[at] += 1
            results = result_values([self._with_every_change(county, year, month, changed)])
            if not are_alike(results, _results(self.selection, county, year, month, **without)):
                return True
        return False

    def add(self, county: int, year: int, before: Inputs, changed: Inputs) -> None:
        """Try a county whose ``changed`` inputs have no error."""
        for at in list(self.tried):
            without = dict(before)
            try:
                apply_changes(without, [*self.changes[:at], *self.changes[at + 1 :]], county, year)
                matters = self._matters(at, county, year, changed, without)
            except EvapdbError:
                matters = True
            if matters:
                del self.tried[at]

    def findings(self) -> list[Finding]:
        remedy = "Either it leaves the inputs as they were, or this method and selection do not use what it changes."
        where = f" in the first {MOST_TRIED} county-months, which were tried"
        return [
            warning("", f"The change {self.changes[at].text!r} does nothing{where * (at in self.cut_short)}.", remedy)
            for at in self.tried
        ]
