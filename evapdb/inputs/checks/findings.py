"""What checks find, and how it is told: with the file or table, the row, the column and the remedy."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from evapdb.errors import EvapdbError
from evapdb.rows import ESTIMATED_ROW, Rows
from evapdb.sqltext import Connection, integers, names
from evapdb.storage.catalog import Catalog
from evapdb.text import spans

#: Problems of one kind in one table that are spelled out, unless all are asked for.
MAX_ALIKE = 8
#: A warning with these words is about a likely slip, and a run prints it above its result.
PROBABLY = "Probably meant:"
SEVERITIES = ("error", "warning", "repair", "note")


@dataclass(frozen=True)
class Problem:
    """Something to know about a run's inputs.

    ``severity`` is error, warning, repair or note; an error stops the run.
    """

    severity: str
    table: str
    message: str

    def __str__(self) -> str:
        return f"{self.severity.capitalize()}: {self.message}"


@dataclass(frozen=True)
class Finding:
    """A problem in terms of row positions, so that it holds for any county whose table has the same content."""

    severity: str
    table: str
    message: str
    remedy: str = ""
    column: str = ""
    rows: tuple[int, ...] = ()

    def among(self, positions: ArrayLike) -> "Finding":
        """The same finding, made in the part of a table at these positions, in terms of the whole."""
        return replace(self, rows=tuple(np.asarray(positions)[list(self.rows)].tolist()))

    def located(self, tables: Mapping[str, Rows]) -> "Finding":
        """The same finding with the stored table's row IDs, in place of positions in one of these tables."""
        if not self.rows:
            return self
        return replace(self, rows=tuple(dict.fromkeys(tables[self.table].marks["rowID"][list(self.rows)].tolist())))


def _finding(severity: str, table: str, message: str, remedy: str, column: str, rows: ArrayLike) -> Finding:
    index = np.atleast_1d(rows)
    return Finding(
        severity,
        table,
        message,
        remedy,
        column,
        tuple((np.flatnonzero(index) if index.dtype == bool else index).tolist()),
    )


def error(table: str, message: str, remedy: str, column: str = "", rows: ArrayLike = ()) -> Finding:
    return _finding("error", table, message, remedy, column, rows)


def warning(table: str, message: str, remedy: str, column: str = "", rows: ArrayLike = ()) -> Finding:
    return _finding("warning", table, message, remedy, column, rows)


def slip(table: str, message: str, meant: str, column: str, rows: ArrayLike) -> Finding:
    """A warning of a value that is unlikely but may be true, with the one that was probably meant."""
    return warning(table, message, f"It is used as given. {PROBABLY} {meant}.", column, rows)


def note(message: str) -> Finding:
    return Finding("note", "", message)


def repair(message: str) -> Finding:
    return Finding("repair", "", message)


_Kind = tuple[str, str, str, str]


def whose(counties: Sequence[object]) -> str:
    """The counties that a message is about, in brief."""
    more = f" and {len(counties) - 5:,} more" if len(counties) > 5 else ""
    return f"[count{'ies' if len(counties) > 1 else 'y'} {', '.join(map(str, counties[:5]))}{more}]" if counties else ""


def key_text(rows: Rows, index: int, columns: Sequence[str]) -> str:
    """Some columns of one row, such as "sourceTypeID 21, dayID 5"."""
    return ", ".join(f"{name} {rows[name][index]}" for name in columns if name in rows)


def _kind(finding: Finding) -> _Kind:
    return finding.severity, finding.table, finding.column, finding.remedy


class Report:
    """Collects findings over a run's counties. One that many counties share is told once."""

    def __init__(self, con: Connection | None, catalog: Catalog, counties: int, *, every_problem: bool = False) -> None:
        """``con`` serves to find the files that rows came from."""
        self.con, self.catalog, self.counties, self.every_problem = con, catalog, counties, every_problem
        self.errors = 0
        self._counties: dict[tuple[Finding, tuple[int, ...]], list[int]] = {}
        self._alike: Counter[_Kind] = Counter()
        self._omitted: set[int] = set()

    def add(
        self, findings: Iterable[Finding], county: int | None = None, inputs: Mapping[str, Rows] | None = None
    ) -> None:
        """Without ``inputs``, a finding's rows are the stored table's own row IDs."""
        for finding in findings:
            rows = (finding if inputs is None else finding.located(inputs)).rows
            key = (replace(finding, rows=()), rows)
            if key not in self._counties:
                if hash(key) in self._omitted:
                    continue
                kind = _kind(finding)
                self._alike[kind] += 1
                self.errors += finding.severity == "error"
                if self._count_omitted(kind):
                    self._omitted.add(hash(key))
                    continue
            self._counties.setdefault(key, []).extend([] if county is None else [county])

    @property
    def repairs(self) -> list[str]:
        """What each repair did. The text begins with the repair's name."""
        return [finding.message for finding, _ in self._counties if finding.severity == "repair"]

    def _count_omitted(self, kind: _Kind) -> int:
        """How many findings of a kind are left out. A warning is told once, and a few errors are."""
        severity, table, *_ = kind
        if not table or self.every_problem:
            return 0
        return max(self._alike[kind] - (1 if severity == "warning" else MAX_ALIKE), 0)

    def _place(self, table: str, row_ids: Sequence[int]) -> str:
        """The file and rows that these came from, or else the stored table and a key to find them by."""
        stored = [row_id for row_id in row_ids if row_id >= 0]
        if set(row_ids) == {ESTIMATED_ROW}:
            return f"{table}, as estimated"
        if not stored or self.con is None:
            return f"{table}, after the run's changes" if row_ids else table
        keys = self.catalog[table].keys
        rows = self.con.execute(
            f"SELECT layer, origin, originRow, {names(keys)} FROM inputs.{table} WHERE rowid IN "
            f"{integers(stored[:500])} ORDER BY rowid"
        ).fetchall()
        layer, origin = rows[0][:2]
        if lines := [row[2] for row in rows if row[1] == origin and row[2] is not None]:
            return f"{origin} ({table}), row{'s' if len(set(lines)) > 1 else ''} {spans(lines, 4)}"
        fixed = [
            f"{name} {rows[0][3 + index]}"
            for index, name in enumerate(keys)
            if len({row[3 + index] for row in rows}) == 1
        ]
        return f"inputs.{table}, layer {layer!r}" + (
            f", row{'s' if len(rows) > 1 else ''} with {', '.join(fixed)}" if fixed else ""
        )

    def problems(self) -> list[Problem]:
        """Errors first; and of each severity, those about the whole run before those about one table."""
        messages, last_reported = [], {_kind(finding): finding for finding, _ in self._counties}
        for (finding, rows), counties in self._counties.items():
            where = self._place(finding.table, rows) + (f", column {finding.column}" if finding.column else "")
            distinct = list(dict.fromkeys(counties))
            named = whose(distinct) if finding.severity == "error" or len(distinct) < self.counties else ""
            text = " ".join(filter(None, ((f"{where}:" if where else ""), finding.message, finding.remedy, named)))
            if finding is last_reported[_kind(finding)] and (untold := self._count_omitted(_kind(finding))):
                text += f" {untold:,} more like this: `evapdb check --all` lists them."
            messages.append(Problem(finding.severity, finding.table, text))
        return sorted(messages, key=lambda problem: (SEVERITIES.index(problem.severity), bool(problem.table)))

    def stop_on_errors(self) -> None:
        if self.errors:
            lines = [str(problem) for problem in self.problems() if problem.severity == "error"]
            raise EvapdbError(
                "\n".join(
                    [
                        f"The inputs have {self.errors} error{'s' if self.errors > 1 else ''}, so nothing was run.",
                        *lines,
                    ]
                )
            )
