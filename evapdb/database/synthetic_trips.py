"""Synthetic sample trips, drawn to match published summaries of EPA's sample. No real vehicle made them.

A driven vehicle-day has a first start, then trips and stops in turn. Trip lengths are lognormal. The number of trips
is one more than a gamma variate of shape 2, which is an assumption. Trips that would start after midnight are lost, so
the count and the lengths are rescaled until the trips that remain have the published means and median.
"""

import numpy as np

from evapdb.arrays import Floats, Ints
from evapdb.physics.trips import chain_trips
from evapdb.rows import Columns, Rows, stack

SEED = 2011
MAX_TRIPS = 40
DAY_MINUTES = 1440


def _draw_day(
    random: np.random.RandomState, driven: int, summary: Rows, stop_curve: tuple[Floats, Floats], first_starts: Floats
) -> tuple[Ints, Ints, Ints]:
    """The vehicle, key-on and key-off of each trip of one source type on one day type."""
    trips, mean, median = (float(summary[name][0]) for name in ("tripsIfDriven", "meanMinutes", "medianMinutes"))
    evenly = (random.permutation(driven) + 0.5) / driven
    first = np.interp(evenly, np.append(0, first_starts.cumsum() / first_starts.sum()), np.arange(25) * 60)
    appetite = random.gamma(2, 0.5, driven)
    normal = random.standard_normal((driven, MAX_TRIPS))
    stops = np.exp(np.interp(random.uniform(0, 100, normal.shape), stop_curve[0], np.log(stop_curve[1]))).round()

    more, centre, width = trips - 1, np.log(median), np.sqrt(2 * np.log(mean / median))
    for _ in range(30):
        minutes = np.exp(centre + width * normal).clip(1, DAY_MINUTES / 2).round()
        key_on = first.astype(int)[:, None] + (minutes + stops).cumsum(axis=1) - minutes - stops
        made = (np.arange(MAX_TRIPS) <= (appetite * more).round()[:, None]) & (key_on < DAY_MINUTES)
        drawn = minutes[made]
        more *= (trips - 1) / (len(drawn) / driven - 1)
        if more > 2 * (trips - 1):  # the day is full, so this type's stops must be shorter than cars'
            more, stops = 2 * (trips - 1), np.ceil(stops * 0.9)
        centre += 0.5 * np.log(median / np.median(drawn))
        width += 0.5 * np.log(mean / drawn.mean()) / max(width, 1)
    return np.nonzero(made)[0], key_on[made].astype(np.int64), (key_on + minutes)[made].astype(np.int64)


def draw_sample(summaries: Rows, stops: Rows, first_starts: Rows, *, seed: int = SEED) -> tuple[Columns, Columns]:
    """The tables ``sampleVehicleDay`` and ``sampleVehicleTrip``, from the three ``trip_`` files in ``seed_data``."""
    days, trips = [], []
    for row in range(len(summaries)):
        summary = summaries.take([row])
        source_type, day, count = (int(summary[name][0]) for name in ("sourceTypeID", "dayID", "vehicleDays"))
        # RandomState, because its stream is the same in every version of numpy.
        random = np.random.RandomState([seed, source_type, day])
        driven = round(count * (1 - summary["percentNotDriven"][0] / 100))
        kind = "weekday" if day == 5 else "weekend"
        stop_curve = (stops["percentile"].astype(float), stops[kind].astype(float))
        vehicle, key_on, key_off = _draw_day(random, driven, summary, stop_curve, first_starts[kind])
        ids = (900 + source_type) * 1_000_000 + np.arange(count)
        trip, prior, hour = chain_trips(vehicle, key_on)
        days.append({"vehID": ids, "dayID": np.full(count, day), "sourceTypeID": np.full(count, source_type)})
        trips.append(
            {"vehID": ids[vehicle], "dayID": np.full(len(trip), day), "tripID": trip, "hourID": hour}
            | {"priorTripID": prior, "keyOnTime": key_on, "keyOffTime": key_off}
        )
    return stack(days), stack(trips)
