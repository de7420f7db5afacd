"""How parked time divides: into hot soak, cold soak by the hour in which it began, and days parked.

A *fleet* here is the sample vehicle-days that are pooled: those of one source type on one day type. Each vehicle-day
has one *tank* for each tank temperature group of its source type.

References
----------
MOVES5's steps TTG-6 and TTG-7, and TVV-1 of its multi-day tank vapor venting calculator.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from evapdb.arrays import HOURS, Bools, Floats, Ints, along, between, find, floored, ranges, ratio, sum_by
from evapdb.physics.cooling import HotWindows
from evapdb.physics.trips import Stretches

SOAK_DAYS = 5
_NEVER = 1 << 30  # the minute at which an hour with no piece starts its first


@dataclass(frozen=True)
class Parking:
    """What the trips alone say about parking, whatever the weather."""

    fleet_hour_of_stretch: Ints  #: its place in an array by fleet and hour
    column_of_tank: Ints  #: the tanks that are driven each have a *column*
    fleet_of_column: Ints
    undriven_tanks: Ints  #: by fleet
    parked_minutes: Floats  #: by fleet and hour
    parked_tank_minutes: Floats  #: the same, with each vehicle-day counted once for each of its tanks
    not_yet_driven: Floats  #: by fleet and hour: the share of vehicle-days with no start so far
    is_driven: Bools  #: by hour and column: the hour has a piece
    minutes_before_driving: NDArray[np.int32]  #: by hour and column; 60 in an hour with no piece
    precedes_driving: Bools  #: by stretch: no piece of its vehicle begins earlier in its hour


def _dealt_out(fleet: Ints) -> Ints:
    """An order that takes one from each fleet in turn. Sums by fleet are quicker when neighbours differ."""
    by_fleet = np.argsort(fleet, kind="stable")
    _, turn = ranges(np.bincount(fleet))
    return by_fleet[np.argsort(turn, kind="stable")]


def plan_parking(
    stretches: Stretches, day_of_trip: Ints, day_of_tank: Ints, fleet_of_day: Ints, fleets: int
) -> Parking:
    """Summarise what the sample trips say about parking, whatever the weather.

    Parameters
    ----------
    stretches : Stretches
        The sample trips and their soaks, from ``cut_stretches``.
    day_of_trip, day_of_tank : numpy.ndarray of int
        The vehicle-day that each trip, and each tank, belongs to.
    fleet_of_day : numpy.ndarray of int
        The fleet that each vehicle-day belongs to.
    fleets : int
        The number of fleets.

    Returns
    -------
    Parking
        Parked minutes by fleet and hour, and where each tank is driven.

    References
    ----------
    MOVES5's tank temperature generator, steps TTG-6 and TTG-7.
    """
    day_of_stretch = day_of_trip[stretches.trip]
    piece = np.flatnonzero(stretches.is_piece)
    day, hour, minutes = day_of_stretch[piece], stretches.hour[piece], stretches.minutes[piece]
    by_fleet_and_hour = (fleets, HOURS)

    vehicle_days = along(np.bincount(fleet_of_day, minlength=fleets), "f->fh")
    driven_minutes = sum_by(minutes, fleet_of_day[day], hour, shape=by_fleet_and_hour)
    tanks = along(np.bincount(fleet_of_day[day_of_tank], minlength=fleets), "f->fh")
    tanks_per_day = np.bincount(day_of_tank, minlength=len(fleet_of_day))
    driven_tank_minutes = sum_by(minutes * tanks_per_day[day], fleet_of_day[day], hour, shape=by_fleet_and_hour)

    first_hour = np.full(len(fleet_of_day), HOURS)
    np.minimum.at(first_hour, day_of_trip, stretches.hour[stretches.first_piece(np.arange(len(day_of_trip)))])
    is_started = first_hour < HOURS
    first_starts = sum_by(1, fleet_of_day[is_started], first_hour[is_started], shape=by_fleet_and_hour)

    first_begin = np.full((HOURS, len(fleet_of_day)), _NEVER)
    np.minimum.at(first_begin, (hour, day), stretches.begin[piece])
    is_driven = first_begin != _NEVER
    minutes_before_driving = np.where(is_driven, first_begin % 60, 60).astype(np.int32)

    fleet_of_tank, driven = fleet_of_day[day_of_tank], np.flatnonzero(is_started[day_of_tank])
    tank_of_column = driven[_dealt_out(fleet_of_tank[driven])]
    return Parking(
        fleet_hour_of_stretch=fleet_of_day[day_of_stretch] * HOURS + stretches.hour,
        column_of_tank=find(tank_of_column, np.arange(len(day_of_tank))),
        fleet_of_column=fleet_of_tank[tank_of_column],
        undriven_tanks=np.bincount(np.delete(fleet_of_tank, driven), minlength=fleets),
        parked_minutes=60 * vehicle_days - driven_minutes,
        parked_tank_minutes=60 * tanks - driven_tank_minutes,
        not_yet_driven=ratio(vehicle_days - first_starts.cumsum(axis=1), vehicle_days),
        is_driven=is_driven.take(day_of_tank[tank_of_column], axis=1),
        minutes_before_driving=minutes_before_driving.take(day_of_tank[tank_of_column], axis=1),
        precedes_driving=stretches.begin <= first_begin[stretches.hour, day_of_stretch],
    )


def hot_soak_fraction(parking: Parking, hot: HotWindows) -> Floats:
    """Calculate the share of parked minutes that are hot. A minute is hot if it is so in any of its tanks.

    Parameters
    ----------
    parking : Parking
        The summary of the trips, from ``plan_parking``.
    hot : HotWindows
        The windows that have hot minutes, from ``walk_tanks``.

    Returns
    -------
    numpy.ndarray
        The share, by fleet and hour [0 to 1].

    References
    ----------
    MOVES5's tank temperature generator, steps TTG-6 and TTG-7.
    """
    hottest = np.zeros(len(parking.fleet_hour_of_stretch), dtype=np.int8)
    np.maximum.at(hottest, hot.stretch, hot.minutes.astype(np.int8))
    stretch = np.flatnonzero(hottest > 0)
    parked = parking.parked_minutes
    hot_minutes = sum_by(hottest[stretch], parking.fleet_hour_of_stretch[stretch], shape=(parked.size,))
    return np.minimum(ratio(hot_minutes.reshape(parked.shape), parked), 1)


def _continuing_minutes(parking: Parking, hot: HotWindows) -> NDArray[np.int32]:
    """The minutes of the cold soaks that were under way as each hour began: by fleet, initial hour and hour.

    An hour with a piece or a hot minute ends one cold soak. Its minutes before the piece belong to that soak, unless a
    hot minute comes first.
    """
    fleets, columns = len(parking.parked_minutes), len(parking.fleet_of_column)
    comes_first = np.flatnonzero(parking.precedes_driving[hot.stretch])  # as any does in an hour with no piece
    begins_hot = hot.hour[comes_first] * columns + parking.column_of_tank[hot.tank[comes_first]]
    ends_soak, continuing_minutes = parking.is_driven.copy(), parking.minutes_before_driving.copy()
    ends_soak.ravel()[begins_hot] = True
    continuing_minutes.ravel()[begins_hot] = 0

    minutes = np.zeros((HOURS, fleets * HOURS), dtype=np.int32)
    first_place, began = parking.fleet_of_column * HOURS, np.zeros(columns, dtype=np.int8)
    for hour in np.arange(HOURS, dtype=np.int8):
        np.add.at(minutes[hour], first_place + began, continuing_minutes[hour])
        began = np.maximum(began, ends_soak[hour] * hour)
    minutes[:, ::HOURS] += 60 * parking.undriven_tanks  # which have soaked since midnight
    return along(minutes.reshape(HOURS, fleets, HOURS), "hfi->fih")


def initial_hour_fraction(parking: Parking, hot: HotWindows, hot_minutes: Floats) -> Floats:
    """Divide each hour's cold minutes by the hour in which their soak began.

    Parameters
    ----------
    parking : Parking
        The summary of the trips, from ``plan_parking``.
    hot : HotWindows
        The windows that have hot minutes, from ``walk_tanks``.
    hot_minutes : numpy.ndarray
        The hot minutes of all the tanks, by fleet and hour [min].

    Returns
    -------
    numpy.ndarray
        Shares by fleet, initial hour and hour [0 to 1].

    References
    ----------
    MOVES5's tank temperature generator, steps TTG-6 and TTG-7.
    """
    continuing_minutes = _continuing_minutes(parking, hot)
    cold_minutes = parking.parked_tank_minutes - hot_minutes
    beginning_minutes = cold_minutes - np.einsum("fih->fh", continuing_minutes)
    minutes = continuing_minutes + np.einsum("fh,ih->fih", beginning_minutes, np.eye(HOURS))
    return floored(ratio(minutes, along(cold_minutes, "fh->fih")))


def soak_day_fraction(not_yet_driven: Floats, least_chance_of_staying: Floats) -> Floats:
    """Calculate the share of a fleet's vehicles that are on their first to fifth day parked.

    Each day's share moves from its start to its end as the day's vehicles are driven.

    Parameters
    ----------
    not_yet_driven : numpy.ndarray
        By hour: the share of vehicles with no start so far that day [0 to 1].
    least_chance_of_staying : numpy.ndarray
        For days 2 to 5: the least chance of staying parked, given that a vehicle has so far [0 to 1].

    Returns
    -------
    numpy.ndarray
        Shares by day parked and hour [0 to 1].

    References
    ----------
    MOVES5's tank vapor venting calculator, step TVV-1.
    """
    never_driven = not_yet_driven[-1]
    driven_later = not_yet_driven[0] - never_driven
    stays = np.maximum.accumulate([never_driven, *least_chance_of_staying])
    has_stayed = stays.cumprod()
    leaves_tomorrow = 1 - np.append(stays[1:], 0)  # the last day stands for all the days after it, too
    at_end = has_stayed * leaves_tomorrow
    at_start = np.array([driven_later, *at_end[:-2], has_stayed[-2]])
    still_to_drive = ratio(not_yet_driven - never_driven, driven_later)
    return between(along(at_end, "n->nh"), along(at_start, "n->nh"), along(still_to_drive, "h->nh"))
