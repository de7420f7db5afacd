"""The input tables as a file's own dictionary describes them."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection

VMT_TABLES = ("HPMSVtypeYear", "HPMSVtypeDay", "sourceTypeYearVMT", "sourceTypeDayVMT")


@dataclass(frozen=True)
class ColumnSpec:
    name: str
    type: str
    is_key: bool
    need: str
    low: float | None
    high: float | None
    allowed: tuple[str, ...]
    default: float | None
    is_kept: bool  #: runs read and keep it; false for the columns that only name the county

    @property
    def is_text(self) -> bool:
        return self.type == "VARCHAR"

    @property
    def is_whole(self) -> bool:
        return self.type in ("INTEGER", "BIGINT")

    @property
    def is_required(self) -> bool:
        """A file must have this column."""
        return self.need != "no" and self.default is None

    @property
    def never_blank(self) -> bool:
        """The table itself refuses a blank."""
        return self.is_key or (self.is_whole and self.need == "always")

    @property
    def limits(self) -> str:
        """The values it may take, in words."""
        if self.allowed:
            return "one of " + ", ".join(self.allowed[:13]) + (", ..." if len(self.allowed) > 13 else "")
        ends = [f"at {end} {value:g}" for end, value in (("least", self.low), ("most", self.high)) if value is not None]
        return " and ".join(ends) or "a finite number"


@dataclass(frozen=True, eq=False)
class TableSpec:
    name: str
    columns: tuple[ColumnSpec, ...]
    group: tuple[str, ...]
    shares: str | None
    origin: str
    scaled: bool

    @cached_property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @cached_property
    def keys(self) -> list[str]:
        return [column.name for column in self.columns if column.is_key]

    @cached_property
    def county_column(self) -> str | None:
        """The table's own column that names a county, if it has one."""
        return next((name for name in ("countyID", "zoneID") if name in self.names), None)

    @cached_property
    def place(self) -> str:
        """SQL for the county that a row is for, or 0 for all."""
        own = {"countyID": "countyID", "zoneID": "zoneID // 10"}.get(self.county_column or "")
        return f"coalesce(nullif({own}, 0), forCountyID)" if own else "forCountyID"


Catalog = dict[str, TableSpec]


def read_catalog(con: Connection) -> Catalog:
    """Every input table, by name."""
    rows = con.execute(
        """SELECT schemaName, tableName, columnName, dataType, isKey, need, low, high, allowed, defaultValue
        FROM columnDictionary WHERE schemaName IN ('inputs', 'used') AND need IS NOT NULL OR schemaName = 'used'
        ORDER BY position"""
    ).fetchall()
    kept = {(table, name) for schema, table, name, *_ in rows if schema == "used"}
    copied = {table for table, _ in kept}
    columns = defaultdict(list)
    for schema, table, name, kind, is_key, need, low, high, allowed, default in rows:
        if schema == "inputs":
            is_kept = (table, name) in kept if table in copied else name != "countyID"
            facts = (is_key, need, low, high, tuple(allowed), default, is_kept)
            columns[table].append(ColumnSpec(name, kind, *facts))
    tables = con.execute(
        """SELECT tableName, groupColumns, shareColumn, origin, isScaled FROM tableDictionary
        WHERE schemaName = 'inputs' ORDER BY lower(tableName)"""
    ).fetchall()
    return {name: TableSpec(name, tuple(columns[name]), tuple(group), *rest) for name, group, *rest in tables}


def table_named(catalog: Catalog, name: str) -> TableSpec:
    """The input table of this name, in any case."""
    for spec in catalog.values():
        if spec.name.lower() == name.lower():
            return spec
    from difflib import get_close_matches

    close = get_close_matches(name, list(catalog), 1, 0.5)
    hint = f"Did you mean {close[0]}?" if close else "docs/data-dictionary.md lists them."
    raise EvapdbError(f"There is no input table named {name!r}. {hint}")
