"""One county's model for one year: its input tables, and the steps made from them as they are asked for."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, overload

import numpy as np

from evapdb.arrays import Floats
from evapdb.cache import CACHE, cached_result
from evapdb.calculators.declare import Step
from evapdb.calculators.method import settings
from evapdb.calculators.model.graph import STEPS, rests_on
from evapdb.calculators.model.queries import run_batched_query, run_query
from evapdb.calculators.selection import Selection
from evapdb.calculators.weather import mean_day
from evapdb.rows import Rows, differing

T = TypeVar("T")


def _fingerprint_of(value: object) -> str:
    """Text that is the same for two tables or arguments only if they are equal."""
    if isinstance(value, Rows):
        return value.digest
    return f"{value.tobytes().hex()}{value.shape}" if isinstance(value, np.ndarray) else repr(value)


class CountyModel:
    """``model["zone"]`` is an input table, and ``model[some_step]`` is that step's result.

    ``given`` makes a model with more arguments, or other tables. It shares every result that does not rest on them.
    """

    def __init__(self, values: Mapping[str, Any], parent: "CountyModel | None" = None) -> None:
        self._own = frozenset(values)
        self._parent = parent
        self._values: dict[str, Any] = {**(parent._values if parent else {}), **values}
        self._results: dict[Step[Any], Any] = {}
        self._reads: dict[str, Any] = dict(self._values)  #: with the steps that have been read, by name
        self._fingerprints: dict[str, str] = {}
        self.selection: Selection = self._values["selection"]
        self.county: int = self._values["county_id"]
        self.year: int = self._values["year_id"]

    @classmethod
    def of(cls, inputs: Mapping[str, Rows], selection: Selection, county: int, year: int) -> "CountyModel":
        arguments = {
            "selection": selection,
            "source_types": selection.source_types,
            "day_types": selection.days,
            "county_id": county,
            "year_id": year,
            "canisters_before": None,
        }
        return cls({**inputs, **arguments})

    @classmethod
    def of_tables(cls, inputs: Mapping[str, Rows]) -> "CountyModel":
        """A model for the steps that rest on input tables alone."""
        return cls({**inputs, "selection": None, "county_id": 0, "year_id": 0})

    def given(self, **values: object) -> "CountyModel":
        return CountyModel(values, self)

    def elsewhere(self, county: int, inputs: Mapping[str, Rows]) -> "CountyModel":
        """Another county's model for the same year. It shares what rests only on the tables that are the same."""
        return self.given(county_id=county, **differing(inputs, self._values))

    def on_mean_day(self, month: int) -> "CountyModel":
        """The model of a month, under its mean day's weather."""
        in_month = self.given(month_id=month)
        return in_month.given(ambient_f=in_month[mean_day].temperature_f)

    @property
    def ambient_f(self) -> Floats:
        return self._values["ambient_f"]

    @property
    def inputs(self) -> dict[str, Rows]:
        return {name: value for name, value in self._values.items() if isinstance(value, Rows)}

    def applies(self, step: Step[Any]) -> bool:
        """Whether the selection and the method call for a step."""
        return step.when is None or step.when(self.selection, self._read(settings.name))

    def __contains__(self, name: str) -> bool:
        return name in self._values

    @overload
    def __getitem__(self, wanted: str) -> Rows: ...
    @overload
    def __getitem__(self, wanted: Step[T]) -> T: ...
    def __getitem__(self, wanted: str | Step[Any]) -> Any:
        if isinstance(wanted, str):
            return self._values[wanted]
        owner = self._owner(wanted)
        if wanted not in owner._results:
            if wanted.is_cached:
                owner._results[wanted] = cached_result(owner.key(wanted), lambda: owner.run_afresh(wanted))
            else:
                owner._results[wanted] = owner.run_afresh(wanted)
        return owner._results[wanted]

    def _owner(self, step: Step[Any]) -> "CountyModel":
        """The earliest model in which this step has the same result."""
        model, leaves = self, rests_on(step)
        while model._parent is not None and model._own.isdisjoint(leaves):
            model = model._parent
        return model

    def _read(self, name: str) -> Any:
        if name not in self._reads:
            step = STEPS[name]
            self._reads[name] = self[step] if self.applies(step) else None
        return self._reads[name]

    def reads_of(self, step: Step[Any]) -> dict[str, Any]:
        return {name: self._read(name) for name in step.reads}

    def run_afresh(self, step: Step[T]) -> T | Rows:
        """Do one step's own work, whether or not its result is known."""
        reads = self.reads_of(step)
        if not isinstance(step.work, str):
            return step.work(**reads)
        return run_batched_query(step.work, step.batched, [reads])[0] if step.batched else run_query(step.work, reads)

    def key(self, step: Step[Any]) -> tuple[Step[Any], str]:
        """What a step's result is cached under: the step, and a digest of all that it reads."""
        return step, hashlib.sha256("\0".join(map(self._fingerprint, step.reads)).encode()).hexdigest()

    def _fingerprint(self, name: str) -> str:
        """A table is known by its content. Any other step is known by what it reads, so it need not be run."""
        if name not in self._fingerprints:
            step = STEPS.get(name)
            if self._parent is not None and self._own.isdisjoint(rests_on(step) if step else [name]):
                self._fingerprints[name] = self._parent._fingerprint(name)
            elif step is None or step.is_known_by_content or not self.applies(step):
                self._fingerprints[name] = _fingerprint_of(self._read(name))
            else:
                _, self._fingerprints[name] = self.key(step)
        return self._fingerprints[name]


def run_together(models: Sequence[CountyModel], step: Step[Rows]) -> None:
    """Run a batched query for all these counties, so that each then finds its result in the cache."""
    assert isinstance(step.work, str)
    alike: dict[tuple[str, ...], dict[tuple[Step[Any], str], dict[str, Rows]]] = defaultdict(dict)
    for model in models:
        if (key := model.key(step)) not in CACHE:
            reads = model.reads_of(step)
            alike[tuple(rows.digest for name, rows in reads.items() if name not in step.batched)][key] = reads
    for waiting in alike.values():
        for key, rows in zip(waiting, run_batched_query(step.work, step.batched, list(waiting.values())), strict=True):
            cached_result(key, lambda: rows)  # noqa: B023
