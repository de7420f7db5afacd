"""Named sets of counties. A county that is partly in an area has a share below 1."""

from collections.abc import Mapping

import numpy as np

from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, column, execute, insert, transaction
from evapdb.text import listing

Shares = Mapping[int, float]  #: by county


def read_area(con: Connection, name: str) -> dict[int, float]:
    query = "SELECT countyID, coalesce(share, 1) FROM areaCounty WHERE areaName = ? ORDER BY countyID"
    shares = dict(execute(con, query, name).fetchall())
    if not shares:
        others = listing(column(con.execute("SELECT DISTINCT areaName FROM areaCounty ORDER BY 1"))) or "none"
        raise EvapdbError(f"There is no area named {name!r}. This file has: {others}. `evapdb area set` makes one.")
    if wrong := [county for county, share in shares.items() if not 0 < share <= 1]:
        raise EvapdbError(
            f"In the table areaCounty, {name!r} has a share of {shares[wrong[0]]:g} of county {wrong[0]}. "
            "A share is above 0 and at most 1."
        )
    return shares


def _columns(shares: Shares) -> dict[str, np.ndarray]:
    return {"countyID": np.array(list(shares)), "share": np.array(list(shares.values()), dtype=float)}


def write_area(con: Connection, name: str, shares: Shares) -> None:
    """Make an area, or replace its counties."""
    if not name.strip() or not name.isprintable():
        raise EvapdbError(f"{name!r} cannot be an area's name. Use letters, digits and punctuation.")
    with transaction(con):
        execute(con, "DELETE FROM areaCounty WHERE areaName = ?", name)
        insert(con, "areaCounty", _columns(shares), areaName=name)


def delete_area(con: Connection, name: str) -> None:
    if not execute(con, "DELETE FROM areaCounty WHERE areaName = ? RETURNING 1", name).fetchall():
        read_area(con, name)  # which says what there is


def save_area(con: Connection, run_id: int, name: str) -> None:
    insert(con, "runAreaCounty", _columns(read_area(con, name)), MOVESRunID=run_id)
