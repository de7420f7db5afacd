"""The points of a sweep that are no grid: those of a table, and the one that meets a target."""

import re
from collections.abc import Sequence
from functools import cache

from evapdb.analysis.measure import Measure
from evapdb.analysis.replay import add_up
from evapdb.analysis.sweeping import MAX_POINTS, NUMBER, Design
from evapdb.errors import EvapdbError
from evapdb.ids import pollutant_name
from evapdb.inputs.changes.syntax import (
    QUANTITIES,
    Change,
    ChangeText,
    quantity_named,
    with_value,
)
from evapdb.readers.frames import Source
from evapdb.readers.headers import unit_of
from evapdb.readers.points import read_points
from evapdb.sqltext import Connection
from evapdb.storage.runs import Run, main_pollutant
from evapdb.text import figure
from evapdb.units import GRAMS_PER, conversion


def _as_change(heading: str, value: str) -> Change:
    """Such as "rvp-= where month=7" and "0.5". A heading with no operator sets its quantity."""
    unit = unit_of(heading)
    return ChangeText.of(heading[: heading.rindex(unit) - 1] if unit else heading).parse(value + unit)


def _is_heading(text: str) -> bool:
    return quantity_named(re.split(r"[(\[]", ChangeText.of(text).name)[0]) is not None


def table_design(con: Connection, source: Source, notes: list[str]) -> Design:
    sheet, lines = read_points(con, source, _is_heading, notes)
    if len(lines) > MAX_POINTS:
        raise EvapdbError(f"{sheet.origin} has {len(lines):,} points; the limit is {MAX_POINTS:,}. Use fewer rows.")
    points: list[Sequence[Change]] = []
    for row, cells in lines:
        point = []
        for index, value in cells.items():
            try:
                point.append(_as_change(sheet.header[index], value))
            except EvapdbError as error:
                raise sheet.fault(row, index, error.message) from error
        points.append(point)
    return Design(points)


def bracket(solve: str) -> tuple[Change, Change]:
    """The two ends of such as ``leaks*=0:10``."""
    written = ChangeText.of(solve)
    match = re.fullmatch(rf"({NUMBER})\s*:\s*({NUMBER})", written.value)
    ends = [written.parse(end) for end in match.groups()] if match else []
    if not ends or ends[0].name not in QUANTITIES or not isinstance(ends[0].value, float):
        raise EvapdbError(
            f"--solve cannot be {solve!r}. Give a change with the two ends to search between, such as leaks*=0:10."
        )
    return ends[0], ends[1]


def target_tons(target: float | str) -> float:
    """In MOVES's tons, which are rounded to the gram."""
    match = re.fullmatch(rf"\s*({NUMBER})\s*(.*)", str(target))
    if match and re.fullmatch(r"((us|short) ?)?(tons?)?", match[2].lower()):
        return float(match[1])
    if not match or not (to_grams := conversion(match[2], "g")):
        raise EvapdbError(f"--target cannot be {target!r}. Give US tons, or a number with its unit, such as 900kg.")
    return to_grams(float(match[1])) / GRAMS_PER["ton"]


def solution(con: Connection, run: Run, ends: tuple[Change, Change], tons: float) -> Design:
    """The value between the ends at which the sweep's total is so many tons, by Brent's method."""
    from scipy.optimize import brentq

    if len(run.years) > 1:
        raise EvapdbError("--target is the total of one year. Select one with --year.")
    measure, pollutant = Measure.of(con, run, as_swept=True), main_pollutant([run])

    @cache
    def total(value: float) -> float:
        point = [with_value(ends[0], float(value))]
        grams = add_up(measure.at(county, [point]) for county in measure.counties(con, run))
        return float(grams[0].xs(pollutant, level="pollutantID").sum()) / GRAMS_PER["ton"]

    low, high = (float(end.value) for end in ends)
    if (total(low) - tons) * (total(high) - tons) > 0:
        raise EvapdbError(
            f"{ends[0].text} gives {figure(total(low))} US tons of {pollutant_name(pollutant)} {measure.period}, and "
            f"{ends[1].text} gives {figure(total(high))}. The target, {figure(tons)}, is not between. Widen --solve."
        )
    value = brentq(lambda each: total(each) - tons, low, high, xtol=1e-11 * abs(high - low), rtol=1e-10)
    if abs(total(value) - tons) > 1e-4 * abs(tons):
        raise EvapdbError(
            f"The total jumps past the target near {with_value(ends[0], value).text}, so no value meets it."
        )
    return Design([[with_value(ends[0], float(f"{value:.10g}"))]])
