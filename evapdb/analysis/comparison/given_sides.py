"""Tell what a caller has given to compare: runs, MOVES's results, or FF10 inventories."""

import operator
from collections.abc import Sequence
from typing import Any

from evapdb.analysis.comparison.comparing import Comparison
from evapdb.analysis.comparison.comparing_rates import compare_rates
from evapdb.analysis.comparison.inventories import inventory_side
from evapdb.analysis.comparison.moves_results import MovesFlags, label_of, moves_side
from evapdb.analysis.comparison.sides import Side, run_side
from evapdb.readers.ff10_inventory import read_inventory
from evapdb.readers.frames import Source
from evapdb.sqltext import Connection
from evapdb.storage.runs import read_run


def run_id_of(side: object) -> int | None:
    """Return the run that a side names, or None if it is a file or a data frame."""
    if isinstance(side, str):
        return int(side) if side.isdecimal() else None
    return operator.index(side) if hasattr(side, "__index__") else None


def comparison_of_rates(con: Connection, a: Any, b: Any, flags: MovesFlags) -> Comparison | None:
    """Compare rates, if one side is a run of rates and the other a file."""
    for side, other in ((a, b), (b, a)):
        if (run_id := run_id_of(side)) and run_id_of(other) is None and (run := read_run(con, run_id)).scale == "rates":
            return compare_rates(con, run, other, flags, run_first=side is a)
    return None


def read_sides(
    con: Connection | None, given: Sequence[Any], flags: MovesFlags, notes: list[str], *, by_date: bool
) -> list[Side]:
    """Read the emissions of each side. An inventory is read only for the counties of the runs."""
    ids = {index: run_id for index, side in enumerate(given) if (run_id := run_id_of(side)) is not None}
    runs = {index: run_side(con, run_id, by_date=by_date) for index, run_id in ids.items()} if con else {}
    counties = {county for side in runs.values() for county in side.covers["countyID"]}

    def of_file(source: Source) -> Side:
        inventory = read_inventory(source, counties, notes)
        return inventory_side(label_of(source), inventory, notes) if inventory else moves_side(source, flags, notes)

    return [runs.get(index) or of_file(side) for index, side in enumerate(given)]
