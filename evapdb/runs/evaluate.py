"""Compute counties in memory, under any changes. Stored runs and every question about them come through here."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from evapdb.arrays import HOURS, Floats
from evapdb.calculators.model.county import run_together
from evapdb.calculators.model.graph import BATCHED_STEPS
from evapdb.calculators.model.months import MonthResult, compute_months
from evapdb.errors import EvapdbError
from evapdb.inputs.changes.syntax import Change
from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.inputs.county_inputs import CountyInputs, models_of, vary
from evapdb.rows import differing

#: A change that alters some inputs is tested for an effect on this many county-months at most.
MAX_TESTED_MONTHS = 12


@dataclass(frozen=True)
class Evaluation:
    """Some counties under one set of changes."""

    counties: list[CountyInputs]  #: after the changes, with their findings
    months: list[MonthResult] = field(default_factory=list)  #: in order of county; none if a county has an error

    @property
    def has_error(self) -> bool:
        return any(inputs.has_error for inputs in self.counties)

    @property
    def amounts(self) -> Floats:
        """Every emission and rate, without its keys."""
        return np.concatenate([[], *(amounts for month in self.months for amounts in month.amounts)])


def _impossible(months: Iterable[MonthResult]) -> list[Finding]:
    """Return an error for the first month with a result that cannot be."""
    for month in months:
        if not all((np.isfinite(amounts) & (amounts >= 0)).all() for amounts in month.amounts):
            message = (
                f"County {month.county}, month {month.month}: the inputs give results that are negative or not finite."
            )
            remedy = "Look for an extreme value in the coefficient tables or modelConstant of the scenarios and method."
            return [error("", message, remedy)]
    return []


def evaluate(
    counties: Sequence[CountyInputs], variants: Iterable[Sequence[Change]] = ((),), *, check: bool = False
) -> list[Evaluation]:
    """Compute some counties of one year and selection under each of some sets of changes.

    With ``check``, the changed inputs are checked first, and an evaluation whose ``has_error`` is true has no results
    to use. Without, the inputs must be known to be sound, and an impossible result is raised as an error.
    """
    evaluations = [Evaluation(vary(counties, changes, check=check)) for changes in variants]
    sound = [evaluation for evaluation in evaluations if not evaluation.has_error]
    if len(counties) > 1:
        for evaluation, step in product(sound, BATCHED_STEPS):
            run_together(models_of(evaluation.counties), step)
    for index, (inputs, model) in enumerate(zip(counties, models_of(counties), strict=True)):
        changed_tables = [differing(evaluation.counties[index].tables, inputs.tables) for evaluation in sound]
        for evaluation, months in zip(sound, compute_months(model, inputs.months, changed_tables), strict=True):
            evaluation.months.extend(months)
            for finding in _impossible(months):
                if not check:
                    raise EvapdbError(f"{finding.message} {finding.remedy}")
                evaluation.counties[index] = evaluation.counties[index].with_findings([finding])
    return evaluations


def are_alike(first: Floats, second: Floats) -> bool:
    """Say whether results differ by no more than the rounding of floats."""
    return first.shape == second.shape and bool(np.allclose(first, second, rtol=1e-11, atol=0, equal_nan=True))


def _quick_to_compute(inputs: CountyInputs) -> CountyInputs:
    """Keep no steps, and of a lookup only the hottest temperature and the first profile."""
    selection, tables = inputs.selection, inputs.tables
    hottest = selection.lookup_temperatures and selection.lookup_temperatures[-1:]
    step = "hour" if selection.rates else "day"
    if "temperatureProfile" in tables:
        tables = tables | {"temperatureProfile": tables["temperatureProfile"].take(slice(HOURS))}
    selection = replace(selection, keep_steps=False, step=step, lookup_temperatures=hottest)
    return replace(inputs, tables=tables, selection=selection, findings=())


class IneffectiveChanges:
    """Finds the changes that have no effect, by computing a little with and without each, from county to county."""

    def __init__(self, changes: Sequence[Change], may_have_no_effect: Collection[str] = ()) -> None:
        self.changes = changes
        #: By its index: the county-months on which each change that has shown no effect yet was tested.
        self._tested = {index: 0 for index, change in enumerate(changes) if change.text not in may_have_no_effect}
        self._stopped_early: set[int] = set()

    def _has_effect(self, index: int, unchanged: CountyInputs, changed: CountyInputs) -> bool:
        others = [*self.changes[:index], *self.changes[index + 1 :]]
        (without,) = vary([unchanged], others, check=False)
        if all(rows.digest == changed.tables[name].digest for name, rows in without.tables.items()):
            return False
        quick = _quick_to_compute(unchanged)
        if self._tested[index] < MAX_TESTED_MONTHS and vary([quick], others, check=True)[0].has_error:
            return True
        for month in quick.months:
            if self._tested[index] == MAX_TESTED_MONTHS:
                self._stopped_early.add(index)
                break
            self._tested[index] += 1
            with_all, with_others = evaluate([replace(quick, only_months=(month,))], [self.changes, others])
            if not are_alike(with_all.amounts, with_others.amounts):
                return True
        return False

    def test(self, unchanged: CountyInputs, changed: CountyInputs) -> None:
        """Test the changes that are still in doubt on a county whose ``changed`` inputs have no error."""
        for index in list(self._tested):
            try:
                has_effect = self._has_effect(index, unchanged, changed)
            except EvapdbError:  # the inputs cannot be run without it
                has_effect = True
            if has_effect:
                del self._tested[index]

    def findings(self) -> Iterator[Finding]:
        remedy = "Either it leaves the inputs as they were, or this method and selection do not use what it changes."
        for index in self._tested:
            scope = (
                f" in the first {MAX_TESTED_MONTHS} county-months, which were tried"
                if index in self._stopped_early
                else ""
            )
            yield warning("", f"The change {self.changes[index].text!r} does nothing{scope}.", remedy)
