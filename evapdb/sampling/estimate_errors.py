"""Which counties of a run have each of the built-in estimate's measured errors."""

from dataclasses import replace

from evapdb.runs.changes import Change, parse_change, split_limits
from evapdb.runs.estimates import estimated_places
from evapdb.runs.records import Run
from evapdb.sampling.distributions import Quantity
from evapdb.sqltext import Connection, column
from evapdb.storage.layers import BUILT_IN

#: The estimate's share of the nation that 250,000 of 2019's 328 million people would have, at the mean density.
_LARGE_SHARE = 250_000 / 328e6


def counties_by_topic(con: Connection, run: Run) -> dict[str, set[int]]:
    """By ``estimateTopic``. Where vehicles and VMT both follow the share, all emissions do."""
    places = estimated_places(con, run)

    def having(topic: str) -> set[int]:
        return {county for county, _ in places.get(topic, ())}

    by_share = having("share") | (having("population") & having("VMT per vehicle"))
    query = "SELECT countyID FROM inputs.zone WHERE layer = ? AND SHPAllocFactor > ?"
    large = set(column(con.execute(query, [BUILT_IN, _LARGE_SHARE])))
    return {
        "share": by_share - large,
        "share of a large county": by_share & large,
        "population": having("population") - by_share - having("mix of VMT"),
        **{topic: having(topic) for topic in ("VMT", "weather", "pressure")},
    }


def change_in(run: Run, quantity: Quantity, counties: dict[str, set[int]]) -> Change | None:
    """A quantity's change as it is made in one run, or None if the run lacks the estimate that it is the error of."""
    change, topic = quantity.change, quantity.row["estimateTopic"]
    own = sorted(filter(change.covers, counties[topic])) if topic else run.counties
    if len(own) == len(run.counties):
        return change
    if not own:
        return None
    what, limits = split_limits(change.text)[0], replace(change.limits, county=tuple(own))
    given = (f"{name}={','.join(map(str, ids))}" for name, ids in vars(limits).items() if ids)
    return parse_change(f"{what} where {' and '.join(given)}")
