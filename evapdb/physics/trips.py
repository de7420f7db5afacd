"""Sample trips, cut into stretches of at most an hour. None of this depends on the weather.

Times are minutes after midnight. A stretch is a *piece* of a trip, or a *window* of the soak that follows it.

References
----------
MOVES5's tank temperature generator, steps TTG-2 to TTG-4.
"""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Bools, Floats, Ints, ranges
from evapdb.physics.rounds import END


@dataclass(frozen=True)
class Stretches:
    """Each field is by stretch. A trip's pieces come in order, and then its windows."""

    trip: Ints
    is_piece: Bools
    hour: Ints
    begin: Ints
    minutes: Ints
    following: Ints  #: the next stretch of the vehicle's day, or END
    next_trip: Ints  #: the first piece of the vehicle's next trip, or END

    def first_piece(self, trip: Ints) -> Ints:
        """Find the first piece of some trips.

        Parameters
        ----------
        trip : numpy.ndarray of int
            Their positions among the trips.

        Returns
        -------
        numpy.ndarray of int
            The positions of those stretches.
        """
        return np.searchsorted(self.trip, trip)

    def next_piece(self) -> Ints:
        """By stretch: the next piece of its vehicle's day, or END."""
        return np.where(self.next_window() == END, self.following, self.next_trip)

    def next_window(self) -> Ints:
        """By stretch: the window that comes straight after it, or END."""
        return np.where((self.following == END) | self.is_piece[self.following], END, self.following)


def _further_hours(hour_end: Ints, stop: Ints) -> Ints:
    """How many more hours are touched by something that runs from the hour ending at ``hour_end`` until ``stop``."""
    return np.maximum(np.ceil((stop - hour_end) / 60), 0).astype(np.int64)


def cut_stretches(hour: Ints, key_on: Ints, key_off: Ints, next_trip: Ints) -> Stretches:
    """Cut each trip, and the soak after it, at the end of each hour.

    A soak lasts until the next trip, or until the day ends. As in MOVES, each hour after a trip's first begins one
    minute late. Windows of no minutes are left out.

    Parameters
    ----------
    hour : numpy.ndarray of int
        The hour in which each trip begins, counted from 0.
    key_on, key_off : numpy.ndarray of int
        Its start and end [minutes after midnight].
    next_trip : numpy.ndarray of int
        The position of its vehicle's next trip, or END.

    Returns
    -------
    Stretches
        The pieces of the trips and the windows of their soaks.

    References
    ----------
    MOVES5's tank temperature generator, steps TTG-2 to TTG-4.
    """
    first_hour_end = (key_on // 60 + 1) * 60
    later_pieces = _further_hours(first_hour_end, key_off)
    last_hour_end = first_hour_end + 60 * later_pieces
    hours_left = HOURS - 1 - (hour + later_pieces) % HOURS
    soak_end = np.where(next_trip == END, last_hour_end + 60 * hours_left, key_on[next_trip])
    pieces = 1 + later_pieces
    windows = 1 + _further_hours(last_hour_end, soak_end)

    trip, position = ranges(pieces + windows)
    is_piece = position < pieces[trip]
    hours_later = np.where(is_piece, position, position - 1)  # the first window shares the last piece's hour
    hour_end = first_hour_end[trip] + 60 * hours_later
    is_first_piece = position == 0
    is_first_window = position == pieces[trip]
    begin = np.select([is_first_piece, is_first_window], [key_on[trip], key_off[trip]], hour_end - 59)
    stop = np.where(is_piece, key_off[trip], soak_end[trip])
    minutes = np.minimum(stop, hour_end) - begin

    kept = np.flatnonzero(is_piece | (minutes > 0))
    trip = trip[kept]
    first_piece = np.flatnonzero(is_first_piece[kept])
    next_trips_piece = np.where(next_trip == END, END, first_piece[next_trip])[trip]
    ends_trip = np.diff(trip, append=END) != 0
    return Stretches(
        trip=trip,
        is_piece=is_piece[kept],
        hour=(hour[trip] + hours_later[kept]) % HOURS,
        begin=begin[kept],
        minutes=minutes[kept],
        following=np.where(ends_trip, next_trips_piece, np.arange(len(trip)) + 1),
        next_trip=next_trips_piece,
    )


def chain_trips(vehicle_day: Ints, key_on: Ints) -> tuple[Ints, Floats, Ints]:
    """Number plain trips within each vehicle-day, in order of starting.

    Parameters
    ----------
    vehicle_day : numpy.ndarray of int
        The vehicle-day of each trip.
    key_on : numpy.ndarray of int
        Its start [minutes after midnight].

    Returns
    -------
    tuple[numpy.ndarray, numpy.ndarray, numpy.ndarray]
        ``tripID``, ``priorTripID`` and ``hourID``, as the table ``sampleVehicleTrip`` has them.
    """
    order = np.lexsort((key_on, vehicle_day))
    _, trips_per_day = np.unique(vehicle_day, return_counts=True)
    _, position = ranges(trips_per_day)
    trip_id = np.empty(len(order), dtype=np.int64)
    trip_id[order] = position + 1
    prior_id = np.where(trip_id > 1, trip_id - 1.0, np.nan)
    return trip_id, prior_id, np.minimum(key_on // 60 + 1, HOURS)
