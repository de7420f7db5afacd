"""The layers that come with evapdb, and how they give way to users' layers of the same name.

The first release reserved its own names. Any later name may already be a user's, in a file or in a script. So the
user keeps it, and the shipped layer goes under another.
"""

from collections.abc import Sequence
from itertools import count

from evapdb.errors import warn
from evapdb.sqltext import Connection, column, run_file
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import BUILT_IN, EXAMPLE, IMPORTED

#: No user's layer can have these names. Adding to them would break the scripts that use the name.
RESERVED = (BUILT_IN, IMPORTED, EXAMPLE, "lev3", "moves5", "moves2014", "moves2010")


def layer_tables(con: Connection) -> list[str]:
    """Every table that holds a layer's rows."""
    return [
        "layer",
        "loadNote",
        "projection",
        "projectionAssumption",
        "tableSource",
        *(f"inputs.{name}" for name in read_catalog(con)),
    ]


def _free_name(con: Connection, name: str) -> str:
    taken = set(column(con.execute("SELECT layer FROM layer")))
    others = (f"evapdb-{name}" if number == 1 else f"evapdb-{name}-{number}" for number in count(1))
    return name if name not in taken else next(other for other in others if other not in taken)


def claim_layers(con: Connection, shipped: Sequence[str]) -> tuple[dict[str, str], list[str]]:
    """The name in this file of each shipped layer, and a note on each that has just had to take another."""
    local, notes = dict(con.execute("SELECT shippedName, layer FROM shippedLayer").fetchall()), []
    for name in (name for name in shipped if name not in local):
        local[name] = name if name in RESERVED else _free_name(con, name)
        con.execute("INSERT INTO shippedLayer VALUES (?, ?)", [name, local[name]])
        if local[name] != name:
            notes.append(
                f"evapdb now comes with a layer named {name!r}. Yours is kept, and evapdb's is {local[name]!r}."
            )
    return {name: local[name] for name in shipped}, notes


def is_shipped(con: Connection, name: str) -> bool:
    return name in RESERVED or name in column(con.execute("SELECT layer FROM shippedLayer"))


def make_way(con: Connection, name: str) -> None:
    """Move a shipped layer to another name, with everything that refers to it. The caller holds a transaction open."""
    moved = _free_name(con, name)
    for table in (*layer_tables(con), "shippedLayer"):
        con.execute(f"UPDATE {table} SET layer = ? WHERE layer = ?", [moved, name])
    con.execute("UPDATE layer SET parent = ? WHERE parent = ?", [moved, name])
    run_file(con, "storage/rename_in_requests", old=name, new=moved)
    warn(f"{name!r} is now yours. The layer of that name that comes with evapdb is {moved!r}.", category=UserWarning)
