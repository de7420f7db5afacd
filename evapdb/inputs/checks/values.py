"""The checks that follow from the schema alone: blanks, ranges and sums of shares."""

import numpy as np

from evapdb.arrays import Bools, Ints, group_ids, is_among, sum_by
from evapdb.cache import cached
from evapdb.inputs.checks.findings import Finding, error, key_text, warning
from evapdb.rows import Rows
from evapdb.storage.catalog import TableSpec

SHARE_TOLERANCE = 0.001
#: MOVES's importer rounds sums to four decimals, so a smaller gap goes unremarked.
SHARE_ROUNDING = 0.00005
#: Shares that sum to less than this have lost rows, and scaling the rest up would make a different table.
MIN_SCALED_SUM = 0.5
_MISSING_ROWS = "Most of the group is missing. Add its other rows, since a table replaces whole groups."
NORMALIZE = "Correct the shares, or have them scaled to 1 with --repair normalize-shares."


def blanks(rows: Rows, table: str, column: str, needed: Bools | bool = True) -> list[Finding]:
    """An error if a column is blank in a row that needs it."""
    values = rows[column]
    blank = (values == "" if values.dtype == object else np.isnan(values)) & needed
    return (
        [error(table, "The value is blank, and the run needs it.", "Fill it in.", column, blank)] if blank.any() else []
    )


@cached
def check_values(rows: Rows, spec: TableSpec) -> list[Finding]:
    """Blanks, and values outside their range. Whole-number keys are checked where they are stored, in ``keys``."""
    findings = []
    for column in spec.columns:
        if column.name not in rows or (column.is_whole and column.never_blank):
            continue
        values = rows[column.name]
        if column.need == "always":
            findings += blanks(rows, spec.name, column.name)
        if column.is_text:
            wrong = ~is_among(values, ["", *column.allowed]) if column.allowed else np.zeros(len(rows), dtype=bool)
        else:
            low, high = -np.inf if column.low is None else column.low, np.inf if column.high is None else column.high
            wrong = (values < low) | (values > high) | np.isinf(values)
        if wrong.any():
            percent = (
                " If these are percentages, divide them by 100."
                if column.high is not None and column.high < 2 and np.nanmax(values) > 2
                else ""
            )
            message = f"{values[wrong][:1].tolist()[0]!r} is out of range."
            findings.append(error(spec.name, message, f"It must be {column.limits}.{percent}", column.name, wrong))
    return findings


def share_groups(rows: Rows, spec: TableSpec) -> tuple[Ints, Ints]:
    """Each group's first row, and each row's group."""
    return group_ids(*(rows[name] for name in spec.group if name in rows))


def sums_to_one(rows: Rows, table: str, column: str, by: list[str], *, zero: str | None = None) -> list[Finding]:
    """Groups that miss 1. ``zero`` words the error for a group that is all zero; if empty, such a group is let be."""
    first, group = group_ids(*(rows[name] for name in by))
    total = sum_by(rows[column], group, shape=(len(first),))
    gap, findings = np.abs(total - 1).round(12), []
    for index in np.flatnonzero(gap > SHARE_TOLERANCE):
        which = key_text(rows, first[index], by)
        if total[index] != 0:
            remedy = NORMALIZE if total[index] >= MIN_SCALED_SUM else _MISSING_ROWS
            findings.append(
                error(table, f"The shares of {which} sum to {total[index]:.6g}, not 1.", remedy, column, group == index)
            )
        elif zero != "":
            message = f"The shares of {which} are all zero{zero or ''}."
            findings.append(error(table, message, "Give shares that sum to 1.", column, group == index))
    if (slight := (gap > SHARE_ROUNDING) & (gap <= SHARE_TOLERANCE)).any():
        index = np.where(slight, gap, 0).argmax()
        others = f" {slight.sum() - 1} other groups miss it by less." if slight.sum() > 1 else ""
        message = f"The shares of {key_text(rows, first[index], by)} sum to {total[index]:.6g}, not quite 1.{others}"
        findings.append(warning(table, message, "They are used as given.", column, group == index))
    return findings


@cached
def check_shares(rows: Rows, spec: TableSpec, zero: str | None = None) -> list[Finding]:
    if spec.shares is None:
        return []
    return sums_to_one(rows, spec.name, spec.shares, [name for name in spec.group if name in rows], zero=zero)


def check_part(rows: Rows, spec: TableSpec, needed: Bools, zero: str | None = None) -> list[Finding]:
    """Values and shares, in the rows that the run needs."""
    part = rows.take(needed)
    return [
        finding.among(np.flatnonzero(needed)) for finding in check_values(part, spec) + check_shares(part, spec, zero)
    ]
