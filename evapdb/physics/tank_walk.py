"""Following the sample vehicles' tanks through a day of trips and hot soaks. Temperatures are in °F.

References
----------
MOVES5's tank temperature generator, steps TTG-3 and TTG-4.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evapdb.arrays import Floats, Ints
from evapdb.physics.cooling import Cooling, HotWindows, KeyOffs, Stops, plan_stops, stop_effects
from evapdb.physics.rounds import END, Rounds, in_rounds
from evapdb.physics.tank import running_tank_f, warm_up_f
from evapdb.physics.trips import Stretches

_NO_STOP = -1  #: so a value that is appended to an array by stop serves the pieces that follow none


@dataclass(frozen=True)
class TankBehaviour:
    """How the tanks warm and cool."""

    standard_rise_f: Floats  #: by tank; see ``warm_up_f``
    slope: Floats  #: by tank
    standard_start_f: float
    test_hours: float
    hottest_f: float
    cooling_per_hour: float  #: k
    cold_margin_f: float  #: a soak has gone cold once the tank is this near a cold-soaked one


@dataclass(frozen=True)
class Walk:
    """The pieces that each tank drives, whatever the weather. Each array is by piece, in rounds."""

    stretches: Stretches
    behaviour: TankBehaviour
    pieces: Rounds
    tank: Ints
    hour: Ints
    minutes: Floats
    standard_rise_f: Floats
    slope: Floats
    stop_before: Ints  #: its place among ``stops``
    kept: Floats  #: by that stop, of the temperature at key-off
    stops: Stops
    key_offs: KeyOffs
    next_window: Ints  #: by stretch


def plan_walk(stretches: Stretches, tank_of_chain: Ints, first_piece: Ints, behaviour: TankBehaviour) -> Walk:
    """Lay out chains of trips, so that every tank can be followed at once.

    Parameters
    ----------
    stretches : Stretches
        The sample trips and their soaks, from ``cut_stretches``.
    tank_of_chain : numpy.ndarray of int
        The tank that drives each chain.
    first_piece : numpy.ndarray of int
        The first piece of each chain, at which its tank is cold.
    behaviour : TankBehaviour
        How the tanks warm and cool.

    Returns
    -------
    Walk
        The pieces in rounds, with their stops. They do not depend on the weather.

    References
    ----------
    MOVES5's tank temperature generator, steps TTG-3 and TTG-4.
    """
    pieces, next_window = in_rounds(first_piece, stretches.next_piece()), stretches.next_window()
    tank = tank_of_chain[pieces.sequence_of_place()]

    before_stop = np.flatnonzero(stretches.is_piece & (next_window != END) & (stretches.next_trip != END))
    stops = plan_stops(stretches, next_window, next_window[before_stop], behaviour.cooling_per_hour / 60)
    stop_before = np.full(len(next_window), _NO_STOP)
    stop_before[stretches.next_trip[before_stop[stops.windows.sequences]]] = np.arange(len(before_stop))

    window_after = next_window[pieces.items]
    key_off = np.flatnonzero(window_after != END)
    key_off = key_off[np.argsort(window_after[key_off], kind="stable")]  # so that arrays by stretch are read in order
    return Walk(
        stretches=stretches,
        behaviour=behaviour,
        pieces=pieces,
        tank=tank,
        hour=stretches.hour[pieces.items],
        minutes=stretches.minutes[pieces.items].astype(float),
        standard_rise_f=behaviour.standard_rise_f[tank],
        slope=behaviour.slope[tank],
        stop_before=stop_before[pieces.items],
        kept=np.append(stops.kept_at_key_on, 1)[stop_before[pieces.items]],
        stops=stops,
        key_offs=KeyOffs(key_off, tank[key_off], window_after[key_off], stretches.hour[window_after[key_off]]),
        next_window=next_window,
    )


class TankHistory(NamedTuple):
    start_f: Floats  #: by the walk's piece
    end_f: Floats
    hot: HotWindows


def _driven_f(walk: Walk, now: slice, start_f: Floats) -> Floats:
    """Return the temperature [°F] at the end of some pieces, from that at their start."""
    tanks = walk.behaviour
    rise_f = warm_up_f(start_f, walk.standard_rise_f[now], walk.slope[now], standard_start_f=tanks.standard_start_f)
    end_f = running_tank_f(start_f, rise_f, walk.minutes[now], test_hours=tanks.test_hours)
    return end_f.clip(-np.inf, tanks.hottest_f)


def walk_tanks(walk: Walk, ambient_f: Floats, cold_soak_f: Floats) -> TankHistory:
    """Follow every sample tank through one day's trips and hot soaks.

    A piece starts at a cold-soaked tank's temperature, unless its tank has stayed hot since the piece before.

    Parameters
    ----------
    walk : Walk
        The pieces, from ``plan_walk``.
    ambient_f : numpy.ndarray
        Air temperature in each of the 24 hours [°F].
    cold_soak_f : numpy.ndarray
        The tank of a vehicle that is parked all day, by hour [°F].

    Returns
    -------
    TankHistory
        Each piece's first and last temperature [°F], and the hot minutes of the soaks.

    References
    ----------
    MOVES5's tank temperature generator, steps TTG-3 and TTG-4.
    """
    cold_at_f = cold_soak_f + walk.behaviour.cold_margin_f
    effects = stop_effects(walk.stops, ambient_f, cold_at_f)
    least_f = np.append(effects.least_f, -np.inf)[walk.stop_before]
    added_f = np.append(effects.added_f, 0)[walk.stop_before]

    start_f, end_f = cold_soak_f[walk.hour], np.empty(len(walk.hour))
    tank_f = np.full(len(walk.pieces.sequences), np.nan)  # which is never hot
    for now, going in walk.pieces:
        np.putmask(start_f[now], tank_f[going] > least_f[now], walk.kept[now] * tank_f[going] + added_f[now])
        tank_f = end_f[now] = _driven_f(walk, now, start_f[now])

    cooling = Cooling(walk.stretches, walk.next_window, walk.behaviour.cooling_per_hour / 60, ambient_f, cold_at_f)
    return TankHistory(start_f, end_f, cooling.hot_windows(walk.key_offs, end_f[walk.key_offs.piece]))
