"""One vehicle's tank and canister, minute by minute. This is evapdb's own model, made of MOVES2014's equations.

References
----------
EPA-420-R-14-014, Equations 2 to 8.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from evapdb.arrays import HOURS, Bools, Floats, floored
from evapdb.physics.tank import running_tank_f, soaking_tank_f, warm_up_f
from evapdb.physics.tank_walk import TankBehaviour
from evapdb.physics.venting import overnight_load_g

MINUTES_IN_DAY = 60 * HOURS
#: A trip's first minute and the one after its last, counted from the first midnight.
Trip = tuple[int, int]


@dataclass(frozen=True)
class TankTrace:
    tank_f: Floats  #: at the start of each minute, and at the end of the last
    is_driven: Bools  #: by minute
    is_hot_soak: Bools


def by_minute(hourly: Floats) -> Floats:
    """Interpolate hourly values to minutes.

    Parameters
    ----------
    hourly : numpy.ndarray
        Values at the start of each hour, in any unit. The last is held to the end of its hour.

    Returns
    -------
    numpy.ndarray
        Values at the start of each minute, and at the end of the last.
    """
    return np.interp(np.arange(60 * len(hourly) + 1) / 60, np.arange(len(hourly)), hourly)


def follow_tank(air_f: Floats, cold_f: Floats, trips: Sequence[Trip], tank: TankBehaviour) -> TankTrace:
    """Follow the fuel's temperature through a vehicle's trips and soaks.

    A trip warms the tank. It then cools toward the air, in hot soak, until it is near the cold one.

    Parameters
    ----------
    air_f, cold_f : numpy.ndarray
        The air, and the tank of a vehicle that is never driven, as ``by_minute`` gives them [°F].
    trips : list of tuple
        Each trip's first minute and the one after its last, counted from the first midnight.
    tank : TankBehaviour
        How the tank warms and cools.

    Returns
    -------
    TankTrace
        The fuel's temperature [°F] and the vehicle's mode in each minute.

    References
    ----------
    evapdb's own model, made of Equations 2 to 8 of EPA-420-R-14-014.
    """
    tank_f, minutes = cold_f.copy(), len(cold_f) - 1
    is_driven, is_hot_soak = np.zeros((2, minutes), dtype=bool)
    for (start, end), (next_start, _) in pairwise([*trips, (minutes, minutes)]):
        key_on_f = tank_f[start : start + 1]
        rise_f = warm_up_f(key_on_f, tank.standard_rise_f, tank.slope, standard_start_f=tank.standard_start_f)
        driven_f = running_tank_f(key_on_f, rise_f, np.arange(end - start + 1), test_hours=tank.test_hours)
        tank_f[start : end + 1], is_driven[start:end] = np.minimum(driven_f, np.maximum(tank.hottest_f, key_on_f)), True
        for minute in range(end, next_start):
            if tank_f[minute] <= cold_f[minute] + tank.cold_margin_f:
                break
            is_hot_soak[minute] = True
            tank_f[minute + 1] = soaking_tank_f(tank_f[minute], air_f[minute], tank.cooling_per_hour / 60)
    return TankTrace(tank_f, is_driven, is_hot_soak)


@dataclass(frozen=True)
class Canister:
    capacity_g: float
    back_purge: float
    #: Grams vented so far, from the load and the vapor generated in the day: the vehicle's curve, or its leak's.
    vented_g: Callable[[Floats, Floats], Floats]

    def resized(self, capacity_g: float) -> "Canister":
        """Return a canister of another capacity. It is assumed that both axes of its curve scale with that.

        Parameters
        ----------
        capacity_g : float
            Capacity of the canister [g].

        Returns
        -------
        Canister
            The canister with that capacity.
        """
        k = capacity_g / self.capacity_g
        if not k:
            return Canister(0, self.back_purge, lambda _, daily_g: daily_g)
        return Canister(capacity_g, self.back_purge, lambda load_g, daily_g: k * self.vented_g(load_g / k, daily_g / k))


@dataclass(frozen=True)
class CanisterTrace:
    """Grams by minute. What is generated is vented, purged or still held."""

    load: Floats  #: the report's Xn: the morning's load, and all the vapor since, whether it was held or not
    held: Floats
    purged: Floats
    vented: Floats


def follow_canister(generated_g: Floats, trace: TankTrace, canister: Canister) -> CanisterTrace:
    """Follow the vapor that a canister holds, purges and vents.

    A trip empties the canister. At midnight, a tank that has cooled that day draws back a share of it. No more is
    vented than is generated, and no more is held than the capacity.

    Parameters
    ----------
    generated_g : numpy.ndarray
        Vapor generated in each minute [g].
    trace : TankTrace
        The tank's temperatures and modes, from ``follow_tank``.
    canister : Canister
        Its capacity, back purge and venting curve.

    Returns
    -------
    CanisterTrace
        The load, and the vapor held, purged and vented, by minute [g].

    References
    ----------
    evapdb's own model, made of Equations 2 to 8 of EPA-420-R-14-014.
    """
    minutes = len(generated_g)
    load_g, held_g, purged_g, vented_g = np.zeros((4, minutes))
    is_cooling = np.diff(trace.tank_f) < 0
    changes = np.flatnonzero(np.diff(trace.is_driven)) + 1
    load, held = 0.0, 0.0
    for start, end in pairwise(np.union1d(changes, range(0, minutes + 1, MINUTES_IN_DAY)).tolist()):
        if trace.is_driven[start]:
            purged_g[start], load, held = held, 0.0, 0.0
            continue
        now, so_far_g = slice(start, end), np.append(0, generated_g[start:end].cumsum())
        by_curve_g = np.minimum(floored(np.diff(canister.vented_g(load + so_far_g, so_far_g))), generated_g[now])
        load_g[now] = load + so_far_g[1:]
        would_hold_g = held + (generated_g[now] - by_curve_g).cumsum()
        held_g[now] = np.minimum(would_hold_g, canister.capacity_g)
        vented_g[now] = by_curve_g + np.diff(would_hold_g - held_g[now], prepend=0)
        if end % MINUTES_IN_DAY == 0 and is_cooling[end - MINUTES_IN_DAY : end].any():
            last = slice(end - 1, end)
            purged_g[last] = canister.back_purge * held_g[last]
            held_g[last] -= purged_g[last]
            load_g[last] = overnight_load_g(load_g[last], np.array(canister.capacity_g), np.array(canister.back_purge))
        load, held = load_g[end - 1], held_g[end - 1]
    return CanisterTrace(load_g, held_g, purged_g, vented_g)
