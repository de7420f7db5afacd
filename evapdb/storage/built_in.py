"""The names of the layers that come with evapdb. A user's layer cannot take one.

Every new built-in layer's name begins with ``evapdb-``. In an older file, a user may already have a layer of a name
that a later release took. An upgrade then leaves the user's as it is, and gives the built-in one another name.
"""

from collections.abc import Sequence
from itertools import count

from evapdb.sqltext import Connection, column, execute
from evapdb.storage.catalog import read_catalog
from evapdb.storage.layers import BUILT_IN, EXAMPLE, IMPORTED

RESERVED_PREFIX = "evapdb-"
_FIRST_NAMES = (BUILT_IN, IMPORTED, EXAMPLE, "lev3", "moves5", "moves2014", "moves2010")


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
        local[name] = name if name in _FIRST_NAMES else _free_name(con, name)
        execute(con, "INSERT INTO shippedLayer VALUES (?, ?)", name, local[name])
        if local[name] != name:
            notes.append(
                f"evapdb now comes with a layer named {name!r}. Yours is kept, and evapdb's is {local[name]!r}."
            )
    return {name: local[name] for name in shipped}, notes


def is_built_in(con: Connection, name: str) -> bool:
    return name in _FIRST_NAMES or name in column(con.execute("SELECT layer FROM shippedLayer"))


def built_in_names(con: Connection) -> dict[str, str]:
    """By its name in this file: each shipped layer's name in evapdb."""
    listed = con.execute("SELECT layer, shippedName FROM shippedLayer").fetchall()
    return {name: name for name in _FIRST_NAMES if name != IMPORTED} | dict(listed)
