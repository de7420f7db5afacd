"""Two runs, or a run and MOVES's own output, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evapdb.errors import EvapdbError
from evapdb.ids import GRAMS_PER
from evapdb.questions.attribution import GROUPS, Attribution
from evapdb.questions.replay import whole_numbers
from evapdb.questions.sides import Side, reconcile
from evapdb.sqltext import Connection

#: A split that would compute more county-months than this is made only on request.
MOST_WORK = 1000


@dataclass(frozen=True)
class Comparison:
    """``differences`` has a, b, their difference and percent, and where it was split, a column for each part."""

    a: str
    b: str
    units: str  #: such as "ton per day"
    differences: pd.DataFrame
    inputs: pd.DataFrame  #: the group and table of each input that differs
    notes: list[str]


def _split(attribution: Attribution, table: pd.DataFrame) -> pd.DataFrame:
    if attribution.years_differ and attribution.defaults_differ:
        raise EvapdbError("both the years and the default databases differ.")
    parts = attribution.parts()
    parts = (parts.reindex(table.index) if len(parts) else pd.DataFrame(0.0, table.index, list(GROUPS))).fillna(0.0)
    if not np.all((parts.sum(axis=1) - table["difference"]).abs() <= 1e-9 * (table["a"] + table["b"]).max()):
        raise EvapdbError("the runs' inputs no longer give their stored results. Use `evapdb run --repeat` on each.")
    return parts


def compare_sides(
    con: Connection | None,
    sides: tuple[Side, Side],
    notes: list[str],
    *,
    by: Sequence[str] | None = None,
    step: str | None = None,
    units: str = "ton",
    split: bool | None = None,
) -> Comparison:
    a, b = sides
    terms = reconcile(a, b, by, step, notes)
    table = pd.DataFrame({"a": terms.totals(a.rows, a), "b": terms.totals(b.rows, b)}).sort_index()
    if lone := int((table.isna().any(axis=1) & (table.sum(axis=1) != 0)).sum()):
        notes.append(f"{lone:,} rows are on one side only, and count as 0 on the other.")
    table = table.fillna(0.0)
    table["difference"] = table["b"] - table["a"]
    inputs = pd.DataFrame(columns=["group", "table"])
    if con is not None and a.run and b.run:
        attribution = Attribution(con, sides, (a.run, b.run), terms)
        inputs, work = attribution.survey()
        if split is None and work > MOST_WORK:
            notes.append(f"The change is not split, which would compute {work:,} county-months. --split does it.")
        elif split is not False:
            try:
                table = table.join(_split(attribution, table))
            except EvapdbError as error:
                notes.append(f"The change is not split: {error}")
    table /= GRAMS_PER[units]
    table.insert(3, "percent", 100 * table["difference"] / table["a"].where(table["a"] != 0))
    return Comparison(a.label, b.label, f"{units} per {terms.step}", whole_numbers(table.reset_index()), inputs, notes)
