"""Two runs side by side, or a run beside MOVES's own output or an FF10 inventory."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from evapdb.analysis.comparison.attribution import GROUPS, Attribution
from evapdb.analysis.comparison.focus import focus_of
from evapdb.analysis.comparison.inventories import SCC_PLACES, matched_to, scc_of
from evapdb.analysis.comparison.sides import Side, reconcile
from evapdb.analysis.coverage import only_in_brackets
from evapdb.analysis.replay import whole_numbers
from evapdb.errors import EvapdbError
from evapdb.ids import Pollutant, pollutant_name
from evapdb.request import bare_name
from evapdb.runs.workers import Workers
from evapdb.sqltext import Connection, run_file
from evapdb.storage.runs import Run
from evapdb.text import listing
from evapdb.units import GRAMS_PER
from evapdb.version import __version__

#: A split that would compute more county-months than this is made only on request.
MAX_WORK = 1000
#: The least unit after the gram is the pound, at 454 grams.
_UNLIKE_UNITS = 100


@dataclass(frozen=True)
class Comparison:
    """``differences`` has a, b, their difference and percent, and where it was split, a column for each part."""

    a: str
    b: str
    units: str  #: such as "ton per day"
    differences: pd.DataFrame
    inputs: pd.DataFrame  #: the group and table of each input that differs
    notes: list[str]
    covers: str = ""  #: such as " (only source type 21)", if both are of the same part of the whole


def _split(attribution: Attribution, table: pd.DataFrame, workers: Workers, work: int) -> pd.DataFrame:
    if attribution.years_differ and attribution.defaults_differ:
        raise EvapdbError("both the years and the default databases differ.")
    parts = attribution.parts(workers, work)
    parts = (parts.reindex(table.index) if len(parts) else pd.DataFrame(0.0, table.index, list(GROUPS))).fillna(0.0)
    if not np.all((parts.sum(axis=1) - table["difference"]).abs() <= 1e-9 * (table["a"] + table["b"]).max()):
        raise EvapdbError("the runs' inputs no longer give their stored results. Use `evapdb run --repeat` on each.")
    return parts


def _is_as_computed(con: Connection, run: Run) -> bool:
    """Whether this version made a run's results, and they still add up to the totals that were stored beside them."""
    parameters = {"run": run.id, "step": run.time_step, "grams_per_unit": GRAMS_PER[run.mass_units]}
    (results, totals), *_ = run_file(con, "analysis/run_sums", **parameters).fetchall()
    return run.version == __version__ and math.isclose(results, totals, rel_tol=1e-11)


def _crossovers(differences: "pd.Series[float]") -> list[str]:
    """The years in which a measure turns from a gain to a loss, or back, for VOC or else the first pollutant."""
    if "yearID" not in differences.index.names:
        return []
    totals = differences.groupby(["pollutantID", "yearID"]).sum()
    pollutants = totals.index.unique("pollutantID")
    pollutant = int(Pollutant.VOC if Pollutant.VOC in pollutants else pollutants[0])
    signs = np.sign(totals[pollutant][totals[pollutant] != 0])
    return [
        f"The difference in {pollutant_name(pollutant)} changes sign: b is {'below' if sign > 0 else 'above'} a in "
        f"{before:g}, and {'above' if sign > 0 else 'below'} it in {year:g}."
        for (before, was), (year, sign) in pairwise(signs.items())
        if sign != was
    ]


def _refuse_unlike_units(sides: Sequence[Side], table: pd.DataFrame) -> None:
    for side, own, other in zip(sides, table.sum(), table.sum()[::-1], strict=True):
        if side.assumes_grams and 0 < own * _UNLIKE_UNITS < other:
            raise EvapdbError(
                f"Read as grams, {side.label} has {other / own:,.0f} times less than the other side. "
                f"Say what it is in with --moves-units: {listing(GRAMS_PER)}."
            )


def compare_sides(
    con: Connection | None,
    sides: tuple[Side, Side],
    notes: list[str],
    workers: Workers,
    *,
    by: Sequence[str] | None = None,
    step: str | None = None,
    units: str = "ton",
    split: bool | None = None,
    just_computed: bool = False,
    area: str | None = None,
    season: Sequence[int] = (),
) -> Comparison:
    """``just_computed`` says that B was made from A's inputs a moment ago, so that nothing else can differ."""
    focus = focus_of(con, sides, area, season)
    if not season and (step in ("month", "year") or "month" in map(bare_name, by or ())):
        focus = replace(focus, season=())  # the runs' own gives way to what is asked for
    a, b = (focus.narrowed(con, side, notes) for side in sides)
    by_scc = "scc" in map(bare_name, by or ())
    if a.is_ff10 or b.is_ff10:
        a, b = matched_to(a, b), matched_to(b, a)
        step = step or ("month" if "month" in map(bare_name, by or ()) else "year")
        if by is None:
            by, by_scc = [name for name in ("countyID", *SCC_PLACES) if a.keeps(name) and b.keeps(name)], True
    terms = reconcile(a, b, by, step, focus.weights(a), notes)
    table = pd.DataFrame({"a": terms.totals(a.rows, a), "b": terms.totals(b.rows, b)}).sort_index()
    if lone := int((table.isna().any(axis=1) & (table.sum(axis=1) != 0)).sum()):
        notes.append(f"{lone:,} rows are on one side only, and count as 0 on the other.")
    table = table.fillna(0.0)
    _refuse_unlike_units((a, b), table)
    table["difference"] = table["b"] - table["a"]
    inputs = pd.DataFrame(columns=["group", "table"])
    if con is not None and a.run and b.run:
        attribution = Attribution(con, (a, b), (a.run, b.run), terms)
        inputs, groups, work = attribution.survey()
        if split is not False and just_computed and len(groups) == 1 and _is_as_computed(con, a.run):
            table = table.assign(**{group: table["difference"] if group in groups else 0.0 for group in GROUPS})
        elif split is None and work > MAX_WORK:
            notes.append(f"The change is not split, which would compute {work:,} county-months. --split does it.")
        elif split is not False:
            try:
                table = table.join(_split(attribution, table, workers, work))
            except EvapdbError as error:
                notes.append(f"The change is not split: {error.message}")
    table /= GRAMS_PER[units]
    table.insert(3, "percent", 100 * table["difference"] / table["a"].where(table["a"] != 0))
    notes += _crossovers(table["difference"])
    parts = {only_in_brackets(side.run, but=["dayID", *terms.by]) for side in (a, b) if side.run}
    measure = f"{units} per {terms.step}{focus}"
    differences = whole_numbers(table.reset_index())
    if by_scc:
        differences.insert(differences.columns.get_loc("a"), "SCC", scc_of(differences))
    return Comparison(
        a.label,
        b.label,
        measure,
        differences,
        inputs,
        list(dict.fromkeys(notes)),
        parts.pop() if len(parts) == 1 else "",
    )
