"""Cut sample trips into hourly pieces and soak windows. None of this depends on the weather.

Times are minutes after midnight. Hours are zero-based here: 0 is MOVES's hour 1.

References
----------
MOVES5's tank temperature generator, steps TTG-2 to TTG-4; see docs/method.md.
"""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Bools, Floats, Ints, find, ranges

END = -1


@dataclass(frozen=True)
class Segments:
    """The stretches of sample vehicles' days: each is a trip's piece, or a window of its soak, within one hour."""

    trip: Ints  #: position of the trip in the arrays given
    vehicle_day: Ints
    is_piece: Bools
    hour: Ints
    begin: Ints
    minutes: Ints
    following: Ints  #: the next segment of the chain, or END
    next_trip: Ints  #: the first piece of the next trip, or END
    first: Ints  #: the first piece of each chain


def link_trips(vehicle_day: Ints, trip_id: Ints, prior_id: Floats, is_marker: Bools) -> tuple[Ints, Bools]:
    """Each row's next trip (or END), and whether it starts a chain.

    A trip whose prior is missing neither starts a chain nor follows one, so it is never reached.
    """
    has_prior = ~np.isnan(prior_id)
    prior = np.where(has_prior, prior_id, 0).astype(np.int64)
    at = np.where(has_prior, find((vehicle_day << 32) + trip_id, (vehicle_day << 32) + prior), -1)
    after_marker = (at >= 0) & is_marker[at]
    follows = (at >= 0) & ~after_marker & ~is_marker
    successor = np.full(len(trip_id), END)
    successor[at[follows]] = np.flatnonzero(follows)
    return successor, ~is_marker & (~has_prior | after_marker)


def cut_segments(
    vehicle_day: Ints, trip_id: Ints, prior_id: Floats, hour: Ints, key_on: Floats, key_off: Floats
) -> Segments:
    """Lay out each trip's pieces, then the windows in which it could still be hot.

    A row whose ``key_on`` is NaN is a marker, not a trip. Every hour after a trip's first starts one minute late,
    as in MOVES. Windows of no minutes are left out.
    """
    is_marker = np.isnan(key_on)
    successor, starts_chain = link_trips(vehicle_day, trip_id, prior_id, is_marker)
    on = np.where(is_marker, 0, key_on).astype(np.int64)
    off = np.where(is_marker, 0, key_off).astype(np.int64)

    first_end = (on // 60 + 1) * 60
    later_pieces = np.maximum(0, -((first_end - off) // 60))
    pieces = np.where(is_marker, 0, later_pieces + 1)
    last_end = first_end + 60 * later_pieces
    midnight = last_end + 60 * (HOURS - 1 - (hour + later_pieces) % HOURS)
    soak_end = np.where(successor == END, midnight, on[successor])
    windows = np.where(is_marker, 0, 1 + np.maximum(0, -((last_end - soak_end) // 60)))

    trip, position = ranges(pieces + windows)
    is_piece = position < pieces[trip]
    hours_on = position - ~is_piece  # the first window shares the last piece's hour
    hour_end = first_end[trip] + 60 * hours_on
    begin = np.where(position == 0, on[trip], np.where(position == pieces[trip], off[trip], hour_end - 59))
    minutes = np.minimum(np.where(is_piece, off[trip], soak_end[trip]), hour_end) - begin

    keep = np.flatnonzero(is_piece | (minutes > 0))
    trip = trip[keep]
    first_piece = np.searchsorted(trip, np.arange(len(on)))
    next_trip = np.where(successor == END, END, first_piece[successor])[trip]
    same_trip = np.append(trip[1:], END)[: len(trip)] == trip
    return Segments(
        trip=trip,
        vehicle_day=vehicle_day[trip],
        is_piece=is_piece[keep],
        hour=(hour[trip] + hours_on[keep]) % HOURS,
        begin=begin[keep],
        minutes=minutes[keep],
        following=np.where(same_trip, np.arange(len(trip)) + 1, next_trip),
        next_trip=next_trip,
        first=first_piece[starts_chain],
    )


def chain_trips(vehicle_day: Ints, key_on: Ints) -> tuple[Ints, Floats, Ints]:
    """Number plain trips within each vehicle-day in order of starting. Returns trip IDs, prior IDs and hour IDs."""
    order = np.lexsort((key_on, vehicle_day))
    trip_id = np.empty(len(order), dtype=np.int64)
    trip_id[order] = ranges(np.unique(vehicle_day, return_counts=True)[1])[1] + 1
    return trip_id, np.where(trip_id > 1, trip_id - 1.0, np.nan), np.minimum(key_on // 60 + 1, HOURS)
