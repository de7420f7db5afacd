"""How a step is declared. A step is a function or a SQL file, and sees only what it says that it reads.

What a step reads is one of three things:

- an input table, under its own name in camelCase, such as ``zoneMonthHour``;
- another step, under that step's name;
- an argument of the model: one of ``ARGUMENTS``.

The tables that a run fetches, the order of the steps and the cache's keys all follow from these names.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import takewhile
from typing import Generic, TypeVar

from evapdb.calculators.selection import Selection
from evapdb.rows import Rows
from evapdb.sqltext import sql_file

T = TypeVar("T", covariant=True)

#: What the model is told, beside its input tables.
ARGUMENTS = {
    "selection": "What the run asks for",
    "source_types": "The selected source types, which are the axis s",
    "day_types": "The selected day types, which are the axis d",
    "county_id": "The county",
    "year_id": "The calendar year",
    "month_id": "The month, which sets the fuel and the travel",
    "ambient_f": "The day's weather: the air's temperature in each hour",
    "canisters_before": "The canisters' loads as the day begins, or None if the days before were like this one",
}

#: Whether a step applies, given the selection and the method's settings.
Condition = Callable[[Selection, Mapping[str, str]], bool]


@dataclass(frozen=True, eq=False)
class Step(Generic[T]):
    name: str
    reads: tuple[str, ...]
    grain: str  #: what one row stands for, or the axes of the arrays
    source: str
    work: Callable[..., T] | str  #: a function, or the text of a query
    when: Condition | None  #: where this is false, the step is skipped, and the steps that read it get None
    is_cached: bool
    is_known_by_content: bool  #: it gives ``Rows`` or a number, by which the steps that read it are cached
    batched: tuple[str, ...] = ()  #: of a query that serves many counties at once: the tables that differ among them


def step(
    *, grain: str, source: str, when: Condition | None = None, cached: bool = False
) -> Callable[[Callable[..., T]], Step[T]]:
    """Declare a function as a step. It reads what its parameters are named for.

    Give ``cached`` if it is slow enough to be worth sharing among counties and months.
    """

    def declare(function: Callable[..., T]) -> Step[T]:
        signature = inspect.signature(function)
        by_content = signature.return_annotation in (Rows, float)
        return Step(function.__name__, tuple(signature.parameters), grain, source, function, when, cached, by_content)

    return declare


def sql_step(path: str, *, when: Condition | None = None) -> Step[Rows]:
    """Declare ``sql/<path>.sql`` as a step. Its opening comment has the lines ``Reads:``, ``Grain:`` and ``Source:``.

    The query runs where only those tables exist, so a table that it fails to declare is an error, not a stale result.

    A query takes far longer to plan than to run on one county's rows. So one that most counties need afresh has a line
    ``Batch:``, with the tables that differ. They gain the column ``place``, and it gives its rows in that order.
    """
    query = sql_file(path)
    comment = takewhile(lambda line: line.startswith("--"), query.splitlines())
    labelled = (line.removeprefix("--").partition(":") for line in comment)
    header = {label.strip(): text.strip() for label, _, text in labelled}
    reads, batched = (tuple(header.get(label, "").replace(",", " ").split()) for label in ("Reads", "Batch"))
    name = path.rpartition("/")[2]
    return Step(
        name,
        reads,
        header["Grain"],
        header["Source"],
        query,
        when,
        is_cached=True,
        is_known_by_content=True,
        batched=batched,
    )


def selects(*processes: int) -> Condition:
    """The condition that any of these processes is selected."""
    return lambda selection, _: selection.wants(*processes)
