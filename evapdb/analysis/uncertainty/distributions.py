"""The uncertain quantities of some runs: reading and checking them, and drawing their values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
from scipy import stats

from evapdb.arrays import Floats, floored
from evapdb.errors import EvapdbError
from evapdb.inputs.changes.syntax import Change, ChangeText
from evapdb.inputs.checks.findings import Finding, Report, error
from evapdb.inputs.checks.whole_tables import read_checked
from evapdb.inputs.saved import surviving
from evapdb.rows import Rows
from evapdb.sqltext import Connection
from evapdb.storage.catalog import read_catalog
from evapdb.storage.runs import Run

TABLE = "inputDistribution"
#: By operator: the operand that changes nothing.
_NEUTRAL = {"*=": 1.0, "+=": 0.0, "-=": 0.0}
_NEEDS = {"uniform": ("low", "high"), "triangular": ("low", "high"), "beta": ("estimate", "tests")}
_MIN_CHANCE = 1e-9  # which keeps a normal draw finite
_DIGITS = 8  # of a drawn value, which is written in its change


def _in_levels(chance: Floats, levels: int) -> Floats:
    """Equally likely classes. Their normal scores are stretched to keep a variance of 1."""
    scores = stats.norm.ppf((np.arange(levels) + 0.5) / levels)
    return stats.norm.cdf(scores / scores.std())[(chance * levels).astype(int)]


@dataclass(frozen=True)
class Quantity:
    row: dict[str, Any]  #: of ``inputDistribution``
    change: Change  #: with its neutral operand

    @property
    def name(self) -> str:
        return self.row["quantityName"]

    @property
    def estimate_topic(self) -> str:
        """If it has one, it is an error of the built-in estimate, and each county has its own draw of it."""
        return self.row["estimateTopic"]

    def _unscaled(self, chance: Floats) -> Floats:
        row, neutral = self.row, float(self.change.value)
        if row["distribution"] == "beta":  # Jeffreys's posterior, as a ratio to its own mean
            beta = stats.beta(row["estimate"] * row["tests"] + 0.5, (1 - row["estimate"]) * row["tests"] + 0.5)
            return beta.ppf(chance) / beta.mean()
        width = row["high"] - row["low"]
        if row["distribution"] == "uniform":
            return row["low"] + width * chance
        return stats.triang.ppf(chance, (neutral - row["low"]) / width, row["low"], width)

    def values(self, chance: Floats) -> Floats:
        """Its operand at each of these cumulative probabilities. A factor is never below 0."""
        row, neutral, spread = self.row, float(self.change.value), self.row["spread"]
        chance = chance if np.isnan(row["levels"]) else _in_levels(chance, int(row["levels"]))
        if row["distribution"] == "lognormal":
            values = np.exp(spread * stats.norm.ppf(chance) - spread**2 / 2)
        elif row["distribution"] == "normal":
            values = neutral + spread * stats.norm.ppf(chance)
        else:
            values = neutral + spread * (self._unscaled(chance) - neutral)
        return np.array([float(f"{value:.{_DIGITS}g}") for value in (floored(values) if neutral else values)])


def _change_of(text: str) -> Change:
    written = ChangeText.of(text)
    if written.operator not in _NEUTRAL or written.value:
        raise EvapdbError(
            f"{text!r} must be a name with *=, += or -=, and no value, such as rvp+= or leaks*= where age=0-9."
        )
    return written.parse(f"{_NEUTRAL[written.operator]:g}")


def _faults(row: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The column and the message of each."""
    try:
        neutral = _change_of(row["change"]).value
    except EvapdbError as problem:
        yield "change", problem.message
        return
    kind = row["distribution"]
    if kind in ("lognormal", "beta") and neutral != 1:
        yield "distribution", f"A {kind} quantity is a factor. Write its change with *=."
    if blank := [name for name in _NEEDS.get(kind, ()) if np.isnan(row[name])]:
        yield blank[0], f"A {kind} distribution needs it. Fill it in."
    elif kind in ("uniform", "triangular") and not (row["low"] <= neutral <= row["high"] and row["low"] < row["high"]):
        yield "low", f"The run itself has an operand of {neutral:g}, so low and high must lie on either side of that."


def _findings(rows: Rows) -> Iterator[Finding]:
    for index, row in enumerate(rows.records()):
        yield from (error(TABLE, message, "", column, index) for column, message in _faults(row))


def read_quantities(
    con: Connection, runs: Sequence[Run], scenarios: Sequence[str], only: Sequence[str]
) -> list[Quantity]:
    """Today's rows in the runs' methods and scenarios, and in some more. ``only`` are patterns of the names to keep."""
    catalog = read_catalog(con)
    report = Report(con, catalog, 1)
    own = surviving(con, dict.fromkeys(name for run in runs for name in run.scenarios))
    methods = surviving(con, dict.fromkeys(run.method for run in runs))
    found = read_checked(con, catalog, [TABLE], [*own, *scenarios], report, methods)
    if not report.errors:
        report.add(_findings(found[TABLE]), None, found)
    report.stop_on_errors()
    quantities = [Quantity(row, _change_of(row["change"])) for row in found[TABLE].records()]

    def matches(quantity: Quantity, pattern: str) -> bool:
        return any(fnmatchcase(name.lower(), pattern.lower()) for name in (quantity.name, quantity.change.name))

    if unmatched := [pattern for pattern in only if not any(matches(quantity, pattern) for quantity in quantities)]:
        raise EvapdbError(f"--only {unmatched[0]!r} matches no quantity. The view {TABLE} lists the built-in ones.")
    return [quantity for quantity in quantities if not only or any(matches(quantity, pattern) for pattern in only)]


def draw(quantities: Sequence[Quantity], draws: int, seed: int) -> Floats:
    """By draw and quantity, from a scrambled Sobol' sequence. A longer one begins with the same draws."""
    if not quantities:
        return np.empty((draws, 0))
    sequence = stats.qmc.Sobol(len(quantities), seed=seed).random_base2(int(np.ceil(np.log2(draws))))[:draws]
    chances = sequence.clip(_MIN_CHANCE, 1 - _MIN_CHANCE).T
    return np.column_stack([quantity.values(chance) for quantity, chance in zip(quantities, chances, strict=True)])


def draw_for_county(quantities: Sequence[Quantity], draws: int, seed: int, county: int) -> Floats:
    """The same for quantities that are each county's own. A county has these draws in whatever run it is in."""
    values = np.empty((draws, len(quantities)))
    for index, quantity in enumerate(quantities):
        sampler = stats.qmc.LatinHypercube(1, seed=np.random.default_rng([seed, county, *quantity.name.encode()]))
        values[:, index] = quantity.values(sampler.random(draws)[:, 0].clip(_MIN_CHANCE, 1 - _MIN_CHANCE))
    return values
