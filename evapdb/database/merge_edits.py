"""Carrying a user's edits of a table that comes with evapdb over to a release in which that table has new values.

``seed_data/earlier/FORMAT/LAYER.TABLE.parquet`` is a table as a release shipped it, if it has since changed. The edits
are whatever differs from that.
"""

import glob
import math
from collections import defaultdict
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import duckdb

from evapdb.sqltext import SETTINGS, Connection, execute, quoted
from evapdb.storage.catalog import TableSpec
from evapdb.text import column_names

Row = dict[str, Any]
Table = dict[tuple[Any, ...], Row]  #: by key


def _by_key(cursor: Connection, spec: TableSpec) -> Table:
    columns = column_names(cursor)
    rows = (dict(zip(columns, values, strict=True)) for values in cursor.fetchall())
    return {tuple(row.get(name) for name in ("forCountyID", *spec.keys)): row for row in rows}


def _earlier_versions(layer: str, spec: TableSpec) -> list[Table]:
    paths = sorted(Path(str(files("evapdb.seed_data"))).glob(f"earlier/*/{layer}.{spec.name}.parquet"))
    with duckdb.connect(config=dict(SETTINGS)) as con:  # that of the user's file is sealed
        return [_by_key(execute(con, "FROM read_parquet(?)", glob.escape(str(path))), spec) for path in paths]


def _is_same(first: object, second: object) -> bool:
    """A number's last digits differ from machine to machine."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-12)
    return first == second


def _edits(shipped: Table, edited: Table, spec: TableSpec) -> dict[tuple[Any, ...], Row | None]:
    """By key: the cells that differ, all the cells of an added row, or None for a deleted one."""
    edits: dict[tuple[Any, ...], Row | None] = dict.fromkeys(shipped.keys() - edited.keys())
    defaults = {column.name: column.default for column in spec.columns}
    for key, row in edited.items():
        before = defaults | shipped.get(key, {})
        if cells := {name: row[name] for name in spec.names if not _is_same(row[name], before[name])}:
            edits[key] = cells if key in shipped else row
    return edits


def _groups(table: Table, spec: TableSpec) -> dict[tuple[Any, ...], Table]:
    groups: dict[tuple[Any, ...], Table] = defaultdict(dict)
    for key, row in table.items():
        groups[tuple(row[name] for name in ("forCountyID", *spec.group))][key] = row
    return groups


def _merged_shares(old: Table, edited: Table, new: Table, column: str) -> Table:
    """One group of shares. The differences are added to the new shares, which keeps their sum.

    The user's group stands whole if they replaced most of it, or if a share would go below 0.
    """

    def share(table: Table, key: tuple[Any, ...]) -> float:
        return table.get(key, {}).get(column) or 0.0

    moved = {key: share(edited, key) - share(old, key) for key in old.keys() | edited.keys()}
    moved = {key: by for key, by in moved.items() if abs(by) > 1e-15}
    is_replaced = 2 * len(moved) > sum(share(old, key) > 0 for key in old)
    if is_replaced or any(share(new, key) + by < 0 for key, by in moved.items()):
        return edited
    rows = old | edited | new
    return new | {key: rows[key] | {column: share(new, key) + by} for key, by in moved.items()}


def merged(old: Table, edited: Table, new: Table, spec: TableSpec) -> list[Row]:
    """The new rows, with the edits that were made to the old ones. A value that the user set stands."""
    result, edits = dict(new), _edits(old, edited, spec)
    for key, cells in edits.items():
        if cells is None:
            result.pop(key, None)
        else:
            result[key] = result.get(key, edited[key]) | cells
    if spec.shares is None:
        return list(result.values())
    groups, versions = _groups(result, spec), [_groups(table, spec) for table in (old, edited, new)]
    for group in _groups({key: edited.get(key) or old[key] for key in edits}, spec):
        before, mine, after = (version[group] for version in versions)
        if _edits(before, after, spec):
            groups[group] = _merged_shares(before, mine, after, spec.shares)
    return [row for group in groups.values() for row in group.values()]


def _replace_rows(con: Connection, spec: TableSpec, layer: str, rows: Sequence[Row]) -> None:
    columns = ["forCountyID", *spec.names]
    values = ", ".join(f"unnest(?) AS {quoted(name)}" for name in columns)
    execute(con, f"DELETE FROM inputs.{spec.name} WHERE layer = ?", layer)
    execute(
        con,
        f"INSERT INTO inputs.{spec.name} BY NAME SELECT ? AS layer, {values}",
        layer,
        *([row.get(name) for row in rows] for name in columns),
    )


def merge_edits(con: Connection, spec: TableSpec, layer: str, local_name: str, seed: str) -> None:
    """Bring an edited table up to date. ``seed`` queries today's rows, and ``local_name`` is the layer's in the file.

    The table is taken to have been made from the version that it differs from least. If that is today's, it stays.
    """
    if not (earlier := _earlier_versions(layer, spec)):
        return
    edited = _by_key(execute(con, f"FROM inputs.{spec.name} WHERE layer = ?", local_name), spec)
    new = _by_key(con.execute(f"FROM inputs.{spec.name} WHERE false UNION ALL BY NAME {seed}"), spec)
    old = min([new, *earlier], key=lambda version: len(_edits(version, edited, spec)))
    if old is not new:
        _replace_rows(con, spec, local_name, merged(old, edited, new, spec))
