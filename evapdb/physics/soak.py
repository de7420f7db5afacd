"""How parked time divides into hot soak, cold soak by starting hour, and days parked.

A fleet is the set of vehicle-days that are pooled: one source type on one day type. Hours are zero-based.

References
----------
MOVES5's steps TTG-6 and TTG-7, and TVV-1 of its multi-day venting calculator; see docs/method.md.
"""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Bools, Floats, Ints, ratio, sums
from evapdb.physics.tank import TankHistory
from evapdb.physics.trips import Segments

SOAK_DAYS = 5
_NO_PIECE = 1 << 30


@dataclass(frozen=True)
class Parking:
    """What trips alone say about parking. A cell is one hour of one driven vehicle-day."""

    segments: Segments
    lanes: int
    fleet: Ints  #: by driven vehicle-day
    cell: Ints  #: by segment
    fleet_hour: Ints  #: by segment: its fleet and hour, flattened
    before_pieces: Bools  #: by segment: it begins no later than the first piece of its cell
    operating_minutes: Floats  #: by cell
    start_minute: Ints  #: by cell: minute of the hour at which its first piece starts, or 0
    driven: Bools  #: by lane and cell
    passes: Floats  #: by fleet: vehicle-days times lanes
    parked_minutes: Floats  #: by fleet and hour
    not_yet_driven: Floats  #: by fleet and hour: share of vehicle-days with no start so far


def plan_parking(segments: Segments, fleet: Ints, has_lane: Bools, fleets: int) -> Parking:
    """Summarise the trips. ``fleet`` is by vehicle-day, and ``has_lane`` by lane and vehicle-day."""
    driven_days, position = np.unique(segments.vehicle_day, return_inverse=True)
    cell, cells = position * HOURS + segments.hour, len(driven_days) * HOURS
    piece = segments.is_piece
    first_start = np.full(cells, _NO_PIECE)
    np.minimum.at(first_start, cell[piece], segments.begin[piece])
    operating = sums(cell[piece], segments.minutes[piece], (cells,))
    vehicle_days = np.bincount(fleet, minlength=fleets)[:, None]

    starts = np.flatnonzero(np.diff(segments.trip, prepend=-1))
    first_hour = np.full(len(driven_days), HOURS - 1)
    np.minimum.at(first_hour, position[starts], segments.hour[starts])
    started = sums(fleet[driven_days] * HOURS + first_hour, np.ones(len(driven_days)), (fleets, HOURS)).cumsum(axis=1)
    fleet_hour = fleet[segments.vehicle_day] * HOURS + segments.hour
    return Parking(
        segments=segments,
        lanes=len(has_lane),
        fleet=fleet[driven_days],
        cell=cell,
        fleet_hour=fleet_hour,
        before_pieces=segments.begin <= first_start[cell],
        operating_minutes=operating,
        start_minute=np.where(first_start == _NO_PIECE, 0, first_start % 60),
        driven=np.repeat(has_lane[:, driven_days], HOURS, axis=1) & (first_start != _NO_PIECE),
        passes=sums(fleet, has_lane.sum(axis=0), (fleets,)),
        parked_minutes=60.0 * vehicle_days - sums(fleet_hour[piece], segments.minutes[piece], (fleets, HOURS)),
        not_yet_driven=ratio(vehicle_days - started, vehicle_days),
    )


def mean_tank_temperatures_f(parking: Parking, history: TankHistory) -> tuple[Floats, Floats, Bools]:
    """Minute-weighted tank temperature in hot soak and in operation, and whether any chained trip operates.

    Each is by lane, fleet and hour. A mode with no minutes has NaN.
    """
    segments = parking.segments
    shape = (parking.lanes, len(parking.passes), HOURS)

    def bins(flat: Ints) -> tuple[Ints, Ints]:
        lane, segment = np.divmod(flat, max(len(segments.hour), 1))
        return lane * shape[1] * HOURS + parking.fleet_hour[segment], segment

    index, _ = bins(history.window)
    hot = ratio(sums(index, history.hot_degree_minutes, shape), sums(index, history.hot_minutes, shape), np.nan)
    index, segment = bins(history.piece)
    minutes = segments.minutes[segment]
    degree_minutes = (history.key_on_f + history.key_off_f) / 2 * minutes
    running = ratio(sums(index, degree_minutes, shape), sums(index, minutes, shape), np.nan)
    return hot, running, sums(index, np.ones(len(index)), shape) > 0


def hot_soak_fraction(parking: Parking, history: TankHistory) -> Floats:
    """Share of parked minutes that are hot, by fleet and hour. A minute is hot if it is hot in any lane."""
    count = len(parking.cell)
    hot = np.zeros(parking.lanes * count)
    hot[history.window] = history.hot_minutes
    hottest = hot.reshape(parking.lanes, count).max(axis=0)
    minutes = sums(parking.fleet_hour, hottest, parking.parked_minutes.shape)
    return np.minimum(ratio(minutes, parking.parked_minutes), 1)


def initial_hour_fraction(parking: Parking, history: TankHistory) -> Floats:
    """Share of each hour's cold minutes whose soak began in each earlier hour: by fleet, initial hour and hour."""
    cells = len(parking.operating_minutes)
    lane, segment = np.divmod(history.window, max(len(parking.cell), 1))
    hot_cell = lane * cells + parking.cell[segment]
    busy = parking.driven.flatten()
    busy[hot_cell] = True
    hot_first = np.zeros(len(busy), dtype=bool)
    hot_first[hot_cell[parking.before_pieces[segment]]] = True

    # Each busy hour ends one cold soak and begins the next.
    event = np.flatnonzero(busy)
    cell = event % max(cells, 1)
    vehicle, hour = np.divmod(cell, HOURS)
    same_pass = np.diff(event // HOURS, prepend=-1) == 0
    began = np.where(same_pass, np.roll(hour, 1), 0)
    before = np.where(hot_first[event], 0, parking.start_minute[cell])
    after = 60 - before - parking.operating_minutes[cell] - sums(hot_cell, history.hot_minutes, busy.shape)[event]

    fleet = parking.fleet[vehicle]
    shape = (len(parking.passes), HOURS, HOURS)
    ending, beginning = (fleet * HOURS + began) * HOURS + hour, (fleet * HOURS + hour) * HOURS + hour
    ended = sums(ending, np.ones(len(event)), shape)
    begun = ended.sum(axis=1)
    begun[:, 0] += parking.passes
    undisturbed = np.triu(begun[:, :, None] - ended.cumsum(axis=2), 1)
    undisturbed[:, 0, 0] = parking.passes - ended[:, 0, 0]
    minutes = 60 * undisturbed + sums(ending, before, shape) + sums(beginning, after, shape)
    return np.maximum(ratio(minutes, minutes.sum(axis=1, keepdims=True)), 0)


def soak_day_fraction(not_yet_driven: Floats, basis: Floats) -> Floats:
    """Share of vehicles on their first to fifth day parked: by fleet, day and hour.

    ``basis`` is by fleet, for days 2 to 5: the least chance of staying parked that day, having stayed so far.
    """
    never = not_yet_driven[:, -1:]
    stays = np.maximum.accumulate(np.concatenate([never, basis], axis=1), axis=1)
    stayed = stays.cumprod(axis=1)
    end = np.concatenate([stayed[:, :-1] * (1 - stays[:, 1:]), stayed[:, -1:]], axis=1)
    driven_today = not_yet_driven[:, :1] - never
    start = np.concatenate([driven_today, end[:, :-2], stayed[:, -2:-1]], axis=1)
    to_go = ratio(not_yet_driven - never, driven_today)
    fraction: Floats = end[:, :, None] + (start - end)[:, :, None] * to_go[:, None, :]
    return fraction
