"""The input tables as a file's own dictionary describes them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from evapdb.cache import cached_result
from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, run_file

#: An input named like builtInLeakPrevalence is the built-in version of that table, whatever lies over it.
#: If the table is "relative", that is the imported version, or else the one that was shipped, before any edits.
BUILT_IN_PREFIX = "builtIn"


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
    is_saved: bool  #: runs read and keep it; false for the columns that only name the county
    unit: str = ""
    joins: str = ""  #: see ``Field`` in schema/fields.py

    @property
    def is_text(self) -> bool:
        """Runs hold a date as text too, such as 2020-07-14."""
        return self.type in ("VARCHAR", "DATE")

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


@dataclass(frozen=True)
class TableSpec:
    name: str
    columns: tuple[ColumnSpec, ...] = field(hash=False)
    group: tuple[str, ...] = ()
    shares: str | None = None
    origin: str = "evapdb"
    scaled: bool = False
    subject: str = ""
    traits: tuple[str, ...] = ()
    position: int = 0

    @cached_property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @cached_property
    def keys(self) -> list[str]:
        return [column.name for column in self.columns if column.is_key]

    @cached_property
    def types(self) -> dict[str, str]:
        """By column, with the one that makes a row a county's own."""
        return {"forCountyID": "INTEGER"} | {column.name: column.type for column in self.columns}

    @cached_property
    def year_column(self) -> str | None:
        """The column that says which calendar year a group of rows is for, if it has one."""
        return next((name for name in ("yearID", "fuelYearID") if name in self.group), None)

    @property
    def needs_each_class(self) -> bool:
        """Its rows are joined to vehicles on their own regulatory class, so a row of class 0 would join to none."""
        return "regClassID" in self.keys and self.name not in ("temperatureAdjustment", "regulatoryClass")

    @property
    def is_read_by_runs(self) -> bool:
        return self.subject not in ("exposure", "facility", "uncertainty")

    @cached_property
    def group_within_county(self) -> list[str]:
        """The columns of ``group`` but for the one that names the county."""
        return [name for name in self.group if name not in ("countyID", "zoneID")]

    @cached_property
    def county_column(self) -> str | None:
        """The table's own column that names a county, if it has one."""
        return next((name for name in ("countyID", "zoneID") if name in self.names), None)

    @cached_property
    def place(self) -> str:
        """SQL for the county that a row is for, or 0 for all."""
        own = {"countyID": "countyID", "zoneID": "zoneID // 10"}.get(self.county_column or "")
        return f"coalesce(nullif({own}, 0), forCountyID)" if own else "forCountyID"


class Catalog(dict[str, TableSpec]):
    """Every input table, by name. schema/declare.py says what the subjects and traits are."""

    @cached_property
    def _declared(self) -> list[TableSpec]:
        return sorted(self.values(), key=lambda spec: spec.position)

    @cached_property
    def _by_trait(self) -> dict[str, tuple[str, ...]]:
        traits = {trait for spec in self.values() for trait in spec.traits}
        return {trait: tuple(spec.name for spec in self._declared if trait in spec.traits) for trait in traits}

    def having(self, trait: str) -> tuple[str, ...]:
        return self._by_trait[trait]

    def about(self, subject: str) -> list[str]:
        return [spec.name for spec in self._declared if spec.subject == subject]

    def table_of(self, input_name: str) -> TableSpec:
        """The table that an input's rows come from."""
        if input_name in self:
            return self[input_name]
        name = input_name.removeprefix(BUILT_IN_PREFIX)
        return self[name if name in self else name[0].lower() + name[1:]]


def _refuse_odd_names(words: Iterable[str]) -> None:
    """These words go into SQL as they are, and the file may be someone else's."""
    if odd := [word for word in words if not re.fullmatch(r"[\w.]*", word)]:
        raise EvapdbError(
            f"The file's tableDictionary or columnDictionary has been edited: {odd[0][:60]!r} is not a name. "
            "Use a copy from before the edit."
        )


def _fetch_catalog(con: Connection) -> Catalog:
    listed_columns, tables = (run_file(con, f"storage/input_{part}").fetchall() for part in ("columns", "tables"))
    columns, words = defaultdict(list), set()
    for table, name, kind, is_key, need, low, high, allowed, *rest in listed_columns:
        columns[table].append(spec := ColumnSpec(name, kind, is_key, need, low, high, tuple(allowed), *rest))
        words |= {name, kind, *spec.joins.split()}
    catalog = Catalog()
    for name, group, shares, origin, scaled, subject, traits, index in tables:
        words |= {name, shares or "", *(group or ())}
        catalog[name] = TableSpec(
            name, tuple(columns[name]), tuple(group), shares, origin, scaled, subject, tuple(traits), index
        )
    _refuse_odd_names(words)
    return catalog


def read_catalog(con: Connection) -> Catalog:
    """Read the declarations of the input tables from a file."""
    content = run_file(con, "storage/dictionary_hash").fetchone()
    return cached_result((Catalog, content), lambda: _fetch_catalog(con))


def table_named(catalog: Catalog, name: str) -> TableSpec:
    """The input table of this name, in any case."""
    for spec in catalog.values():
        if spec.name.lower() == name.lower():
            return spec
    from difflib import get_close_matches

    close = get_close_matches(name, list(catalog), 1, 0.5)
    hint = f"Did you mean {close[0]}?" if close else "docs/data-dictionary.md lists them."
    raise EvapdbError(f"There is no input table named {name!r}. {hint}")
