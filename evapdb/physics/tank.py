"""Fuel tank temperature: parked all day, and through the sample vehicles' trips and soaks.

References
----------
EPA-420-R-14-014, section 3.1, Equations 2 to 4; MOVES5's steps TTG-1 to TTG-5.
"""

from dataclasses import dataclass

import numpy as np

from evapdb.arrays import HOURS, Floats, Ints
from evapdb.physics.trips import END, Segments


def cold_soak_temperature_f(ambient_f: Floats, *, step: float) -> Floats:
    """The tank of a vehicle parked all day, at the start of each of the 24 hours [°F].

    Ambient temperature is interpolated to quarter hours, and the tank closes ``step`` of the gap in each.
    """
    quarters = np.interp(np.arange(4 * HOURS) / 4, np.arange(HOURS + 1), np.append(ambient_f, ambient_f[0]))
    tank = [float(quarters[0])]
    for air in quarters[:-1].tolist():
        tank.append(tank[-1] + step * (air - tank[-1]))
    return np.array(tank[::4])


@dataclass(frozen=True)
class Walk:
    """What each segment does to the tank: ``T -> min(ceiling, gain + carry * T + pull * ambient)``.

    A vehicle is walked once for each of its tank temperature groups. Those passes are its lanes, and the arrays
    with a lane axis are flattened from (lane, segment).
    """

    segments: Segments
    first: Ints  #: where each pass starts
    gain: Floats
    carry: Floats
    pull: Floats
    ceiling: Floats
    last_carry: Floats  #: share of the gap to ambient that is left at a window's last minute
    slot: Ints  #: a window's hour, or HOURS for a piece, which cannot go cold
    hour: Ints
    following: Ints
    next_trip: Ints
    decay: float  #: share of the gap to ambient that is left after one minute


def plan_walk(
    segments: Segments,
    rise_f: Floats,
    slope: Floats,
    *,
    test_temp_f: float,
    test_hours: float,
    ceiling_f: float,
    cooling_per_hour: float,
) -> Walk:
    """Reduce every segment to a linear map of the tank temperature.

    Parameters
    ----------
    rise_f, slope
        By lane and vehicle-day, NaN where a vehicle has no such lane. A running tank warms by
        ``rise_f + slope * (test_temp_f - T)`` in ``test_hours``, up to ``ceiling_f``.
    cooling_per_hour
        Rate at which a hot tank approaches ambient [1/h].
    """
    lanes, count = len(rise_f), len(segments.hour)
    piece, minutes = segments.is_piece, segments.minutes
    decay = 1 - cooling_per_hour / 60
    left = decay ** np.arange(62.0)
    last_carry = left[np.where(piece, 0, minutes - 1)]
    # A soak hands the next trip its last counted minute, but hands the next hour one minute more.
    soak_carry = np.where(piece | (segments.following == segments.next_trip), last_carry, last_carry * decay)
    tests = np.where(piece, minutes / 60 / test_hours, 0)
    rise, tilt = rise_f[:, segments.vehicle_day], slope[:, segments.vehicle_day]
    offset = (np.arange(lanes) * count)[:, None]

    def linked(target: Ints) -> Ints:
        return np.where(target == END, END, target + offset).ravel()

    return Walk(
        segments=segments,
        first=(segments.first + offset)[~np.isnan(rise[:, segments.first])],
        gain=((rise + tilt * test_temp_f) * tests).ravel(),
        carry=(soak_carry - tilt * tests).ravel(),
        pull=np.tile(1 - soak_carry, lanes),
        ceiling=np.tile(np.where(piece, ceiling_f, np.inf), lanes),
        last_carry=np.tile(last_carry, lanes),
        slot=np.tile(np.where(piece, HOURS, segments.hour), lanes),
        hour=np.tile(segments.hour, lanes),
        following=linked(segments.following),
        next_trip=linked(segments.next_trip),
        decay=decay,
    )


@dataclass(frozen=True)
class TankHistory:
    """The pieces and windows that the walk reached, as flat (lane, segment) positions."""

    piece: Ints
    key_on_f: Floats
    key_off_f: Floats
    window: Ints
    hot_minutes: Floats
    hot_degree_minutes: Floats  #: sum of the hot minutes' temperatures


def walk_tanks(walk: Walk, ambient_f: Floats, cold_f: Floats, *, margin_f: float) -> TankHistory:
    """Follow every sample vehicle's tank through its day, all vehicles in step.

    A soak goes cold at the first minute within ``margin_f`` of ``cold_f``. Cooling is geometric, so the hot minutes
    of a window and the sum of their temperatures have closed forms.
    """
    air_by_slot, limit_by_slot = np.append(ambient_f, 0), np.append(cold_f + margin_f, -np.inf)
    at = walk.first
    temp = cold_f[walk.hour[at]]
    reached, entered = [at], [temp]
    while len(at):
        slot = walk.slot[at]
        air = air_by_slot[slot]
        cold = np.minimum(temp, air + (temp - air) * walk.last_carry[at]) <= limit_by_slot[slot]
        temp = np.minimum(walk.ceiling[at], walk.gain[at] + walk.carry[at] * temp + walk.pull[at] * air)
        at = np.where(cold, walk.next_trip[at], walk.following[at])
        temp = np.where(cold, cold_f[walk.hour[at]], temp)
        going = at != END
        at, temp = at[going], temp[going]
        reached.append(at)
        entered.append(temp)

    at, temp = np.concatenate(reached), np.concatenate(entered)
    slot = walk.slot[at]
    driving, hot = slot == HOURS, temp > limit_by_slot[slot]
    pieces, windows = np.flatnonzero(driving), np.flatnonzero(hot & ~driving)
    piece, key_on = at[pieces], temp[pieces]
    window, air, limit = at[windows], air_by_slot[slot[windows]], limit_by_slot[slot[windows]]
    gap = temp[windows] - air
    minutes = walk.segments.minutes[window % max(len(walk.segments.hour), 1)].astype(float)
    cools = np.flatnonzero(air + gap * walk.last_carry[window] <= limit)
    until_cold = np.ceil(np.log((limit - air)[cools] / gap[cools]) / np.log(walk.decay))
    minutes[cools] = np.clip(until_cold, 1, minutes[cools])
    series = (1 - walk.decay ** np.arange(62.0)) / (1 - walk.decay)
    return TankHistory(
        piece=piece,
        key_on_f=key_on,
        key_off_f=np.minimum(walk.ceiling[piece], walk.gain[piece] + walk.carry[piece] * key_on),
        window=window,
        hot_minutes=minutes,
        hot_degree_minutes=air * minutes + gap * series[minutes.astype(np.int64)],
    )
