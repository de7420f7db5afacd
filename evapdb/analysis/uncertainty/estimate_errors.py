"""The built-in estimate's measured errors: which counties of a run have each, and their draws of it."""

from collections.abc import Sequence
from dataclasses import replace

from evapdb.analysis.origins import estimated_places
from evapdb.analysis.uncertainty.distributions import Quantity, draw_for_county
from evapdb.analysis.uncertainty.drawing import Draws
from evapdb.inputs.changes.syntax import Change, ChangeText
from evapdb.sqltext import Connection, column, execute
from evapdb.storage.layers import BUILT_IN
from evapdb.storage.runs import Run

#: The estimate's share of the nation that 250,000 of 2019's 328 million people would have, at the mean density.
_LARGE_SHARE = 250_000 / 328e6


def _counties_by_topic(con: Connection, run: Run) -> dict[str, set[int]]:
    """By ``estimateTopic``. Where vehicles and VMT both follow the share, all emissions do."""
    places = estimated_places(con, run)

    def having(topic: str) -> set[int]:
        return {county for county, _ in places.get(topic, ())}

    by_share = having("share") | (having("population") & having("VMT per vehicle"))
    query = "SELECT countyID FROM inputs.zone WHERE layer = ? AND SHPAllocFactor > ?"
    large = set(column(execute(con, query, BUILT_IN, _LARGE_SHARE)))
    return {
        "share": by_share - large,
        "share of a large county": by_share & large,
        "population": having("population") - by_share - having("mix of VMT"),
        **{topic: having(topic) for topic in ("VMT", "weather", "pressure")},
    }


def _in_county(change: Change, county: int) -> Change:
    limits = replace(change.limits, county=(county,))
    given = (f"{name}={','.join(map(str, ids))}" for name, ids in vars(limits).items() if ids)
    return ChangeText.of(change.text)._replace(where=f" where {' and '.join(given)}").parse()


def draw_errors(con: Connection, run: Run, quantities: Sequence[Quantity], count: int, seed: int) -> dict[int, Draws]:
    """By county: its own draws of the errors of the estimates that it has."""
    counties, errors = _counties_by_topic(con, run), {}
    for county in run.counties:
        own = [
            quantity
            for quantity in quantities
            if county in counties[quantity.estimate_topic] and quantity.change.covers(county)
        ]
        changes = [_in_county(entry.change, county) if len(run.counties) > 1 else entry.change for entry in own]
        errors[county] = Draws([entry.name for entry in own], changes, draw_for_county(own, count, seed, county))
    return errors
