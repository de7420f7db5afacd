"""Fuel tank temperature: parked all day, and through the sample vehicles' trips and soaks.

References
----------
EPA-420-R-14-014, section 3.1, Equations 2 to 4; MOVES5's steps TTG-1 to TTG-5.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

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

    A vehicle is walked once for each of its tank temperature groups. Those passes are its lanes. ``terms`` and
    ``links`` have a row for each lane and segment, so that one read from memory brings all that a step needs.
    """

    segments: Segments
    first: Ints  #: where each pass starts
    #: gain, carry, pull, ceiling, and the share of the gap to ambient that is left at a window's last minute
    terms: Floats
    #: the slot (a window's hour, or HOURS for a piece, which cannot go cold), the following row, the row to go to if
    #: the soak goes cold, and that row's hour
    links: NDArray[np.int32]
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
        return np.where(target == END, END, target + offset)

    gain, ceiling = (rise + tilt * test_temp_f) * tests, np.where(piece, ceiling_f, np.inf)
    terms = np.broadcast_arrays(gain, soak_carry - tilt * tests, 1 - soak_carry, ceiling, last_carry)
    slot, next_hour = np.where(piece, HOURS, segments.hour), segments.hour[segments.next_trip]
    links = np.broadcast_arrays(slot, linked(segments.following), linked(segments.next_trip), next_hour)
    return Walk(
        segments=segments,
        first=(segments.first + offset)[~np.isnan(rise[:, segments.first])],
        terms=np.stack(terms, axis=-1).reshape(-1, len(terms)),
        links=np.stack(links, axis=-1, dtype=np.int32, casting="same_kind").reshape(-1, len(links)),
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
    at, count = walk.first, max(len(walk.segments.hour), 1)
    temp = cold_f[walk.segments.hour[at % count]]
    steps = [(at[:0], at[:0], temp[:0], temp[:0], np.zeros(0, dtype=bool))]
    while len(at):
        gain, carry, pull, ceiling, last_carry = walk.terms.take(at, axis=0).T
        slot, following, next_trip, next_hour = walk.links.take(at, axis=0).T.astype(np.int64, order="C")
        air = air_by_slot[slot]
        cold = np.minimum(temp, air + (temp - air) * last_carry) <= limit_by_slot[slot]
        after = np.minimum(ceiling, gain + carry * temp + pull * air)
        steps.append((at, slot, temp, after, cold))
        at = np.where(cold, next_trip, following)
        going = (at != END).nonzero()[0]
        at, temp = at[going], np.where(cold, cold_f[next_hour], after)[going]

    at, slot, temp, after, cold = (np.concatenate(column) for column in zip(*steps, strict=True))
    driving = slot == HOURS
    pieces, windows = np.flatnonzero(driving), np.flatnonzero((temp > limit_by_slot[slot]) & ~driving)
    window, slot, cools = at[windows], slot[windows], np.flatnonzero(cold[windows])
    air = air_by_slot[slot]
    gap, minutes = temp[windows] - air, walk.segments.minutes[window % count]
    until_cold = np.ceil(np.log((limit_by_slot - air_by_slot)[slot[cools]] / gap[cools]) / np.log(walk.decay))
    minutes[cools] = np.clip(until_cold, 1, minutes[cools])
    series = (1 - walk.decay ** np.arange(62.0)) / (1 - walk.decay)
    return TankHistory(
        at[pieces], temp[pieces], after[pieces], window, minutes.astype(float), air * minutes + gap * series[minutes]
    )
