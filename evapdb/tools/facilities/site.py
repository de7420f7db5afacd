"""One site's rows for one year, as records that know where they came from."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from evapdb.inputs.checks.findings import Finding
from evapdb.rows import Rows


class Record(dict[str, Any]):
    """A row. Blanks are None and quantities are decimals, since the forms round halves up."""

    def __init__(self, table: str, rows: Rows, index: int) -> None:
        self.table, self.at = table, index
        for name, values in rows.columns.items():
            (value,) = values[index : index + 1].tolist()
            blank = value == "" or value != value
            self[name] = None if blank else Decimal(repr(value)) if isinstance(value, float) else value

    def fault(self, column: str, message: str, remedy: str, severity: str = "error") -> Finding:
        return Finding(severity, self.table, message, remedy, column, (self.at,))

    def doubt(self, column: str, message: str, remedy: str) -> Finding:
        return self.fault(column, message, remedy, "warning")


def records(table: str, rows: Rows) -> list[Record]:
    return [Record(table, rows, index) for index in range(len(rows))]


@dataclass
class Site:
    permit: str
    year: int
    forms: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))

    @property
    def is_title_v(self) -> bool:
        return self.permit.upper().startswith("V")

    def live(self, table: str, key: str) -> dict[str, Record]:
        """The rows that are not marked DELETE, by ID."""
        return {row[key]: row for row in self.forms[table] if not row["status"]}

    def rows(self, table: str, like: Record, *keys: str) -> list[Record]:
        """The rows that agree with another on these columns."""
        return [row for row in self.forms[table] if all(row[key] == like[key] for key in keys)]


def sites_of(inputs: dict[str, Rows], forms: Sequence[str]) -> list[Site]:
    """Every permit and year that some form names, in order."""
    sites: dict[tuple[str, int], Site] = {}
    for table in forms:
        for row in records(table, inputs[table]):
            key = (row["permitNumber"], row["yearID"])
            sites.setdefault(key, Site(*key)).forms[table].append(row)
    return [sites[key] for key in sorted(sites)]
