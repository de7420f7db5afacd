"""The layers of a file: the defaults, methods and scenarios, and the order in which a run lays them over each other."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from evapdb.errors import EvapdbError
from evapdb.rows import NO_LAYER
from evapdb.sqltext import Connection, column, execute, literals
from evapdb.storage.catalog import Catalog, TableSpec

BUILT_IN, IMPORTED, EXAMPLE = "built-in", "imported", "example"
#: The scenario that weather is loaded into if none is named, and that a run of dates then reads.
WEATHER = "weather"
EXAMPLE_COUNTY, EXAMPLE_YEAR, EXAMPLE_MONTH = 4013, 2011, 7


@dataclass(frozen=True)
class Layer:
    name: str
    kind: str
    is_national: bool = True


DEFAULT_LAYERS = (Layer(BUILT_IN, BUILT_IN), Layer(IMPORTED, IMPORTED))


def imported_tables(con: Connection) -> set[str]:
    """The tables that the imported database holds."""
    return set(column(execute(con, "SELECT tableName FROM tableSource WHERE layer = ?", IMPORTED)))


def lineage(con: Connection, chosen: Sequence[str], kind: str, *, national: bool = False) -> list[Layer]:
    """These scenarios or methods in order, each after those it is laid over."""
    known = {row[0]: row[1:] for row in con.execute("SELECT layer, kind, parent, scale FROM layer").fetchall()}
    layers: dict[str, Layer] = {}
    for name in chosen:
        line: list[str] = []
        current: str | None = name
        while current is not None:
            if current not in known or known[current][0] != kind:
                others = ", ".join(sorted(other for other, facts in known.items() if facts[0] == kind))
                making = "load tables into it" if kind == "scenario" else "see docs/methods.md"
                raise EvapdbError(
                    f"There is no {kind} named {current!r}. This file has: {others}. To make one, {making}."
                )
            if current in line:
                raise EvapdbError(f"The {kind} {current!r} is laid over itself. Clear its parent in the table layer.")
            line.append(current)
            current = known[current][1]
        layers.pop(name, None)  # one that is named takes the place where it is named
        for current in reversed(line):
            scale = known[current][2]
            if scale not in (None, "national", "county"):
                raise EvapdbError(
                    f"The scale of {current!r} in the table layer is {scale!r}. Use national, county or NULL."
                )
            layers.setdefault(current, Layer(current, kind, scale == "national" or (scale is None and national)))
    return list(layers.values())


def ranks_for(spec: TableSpec, layers: Sequence[Layer], imported: Collection[str]) -> dict[int, Layer]:
    """The layers that count for a table, by rank. An import replaces the tables it holds, whole."""
    hidden = spec.name in imported and spec.origin != "MOVES, filled in"
    return {rank: layer for rank, layer in enumerate(layers) if not (hidden and layer.name == BUILT_IN)}


def latest_holders(con: Connection, tables: Collection[str], layers: Sequence[Layer]) -> dict[str, int]:
    """For each of the tables that these layers have rows of: the place among them of the last that does."""
    if not tables or not layers:
        return {}
    rows = " UNION ALL ".join(f"SELECT '{name}' AS name, layer FROM inputs.{name}" for name in tables)
    chosen = literals(layer.name for layer in layers)
    held = set(con.execute(f"SELECT DISTINCT name, layer FROM ({rows}) WHERE layer IN {chosen}").fetchall())
    return {name: rank for name in tables for rank, layer in enumerate(layers) if (name, layer.name) in held}


def tables_in_force(con: Connection, catalog: Catalog, layers: Sequence[Layer]) -> list[str]:
    """The tables that these layers hold, less the forms of VMT that a later one replaces."""
    latest = latest_holders(con, catalog, layers)
    forms = catalog.having("VMT")
    latest_vmt = max(latest.get(name, NO_LAYER) for name in forms)
    return [name for name, rank in sorted(latest.items()) if name not in forms or rank == latest_vmt]
