"""Every declared step, and what follows from the declarations."""

import pkgutil
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib import import_module
from typing import Any

from evapdb import calculators
from evapdb.calculators.declare import ARGUMENTS, Step
from evapdb.calculators.method import Settings, settings
from evapdb.calculators.selection import Selection


def _declared_steps() -> Iterator[Step[Any]]:
    for module in pkgutil.walk_packages(calculators.__path__, f"{calculators.__name__}."):
        if module.name.startswith(str(__package__)):  # which runs the steps, and declares none
            continue
        yield from (value for value in vars(import_module(module.name)).values() if isinstance(value, Step))


STEPS = {step.name: step for step in _declared_steps()}
#: The steps that no other reads. They are what a run is for: the rows of its tables, and the days to make them for.
FINAL_STEPS = [step for step in STEPS.values() if not any(step.name in other.reads for other in STEPS.values())]
#: In the order that they are declared, so each comes after those that it reads.
BATCHED_STEPS = [step for step in STEPS.values() if step.batched]


def _leaves(steps: Iterable[Step[Any]], applies: Callable[[Step[Any]], bool]) -> set[str]:
    """The input tables and arguments that these steps rest on."""
    waiting, seen, leaves = list(steps), set(), set()
    while waiting:
        step = waiting.pop()
        if step in seen or not applies(step):
            continue
        seen.add(step)
        reads = step.reads if step.when is None else (*step.reads, settings.name, "selection")
        waiting += [STEPS[name] for name in reads if name in STEPS]
        leaves |= {name for name in reads if name not in STEPS}
    return leaves


@cache
def rests_on(step: Step[Any]) -> frozenset[str]:
    """The input tables and arguments that can change a step's result, under any selection and method."""
    return frozenset(_leaves([step], lambda _: True))


def tables_read(steps: Iterable[Step[Any]], selection: Selection, method: Settings) -> set[str]:
    """The input tables that these steps need, for a selection under a method."""
    return _leaves(steps, lambda step: step.when is None or step.when(selection, method)) - set(ARGUMENTS)
