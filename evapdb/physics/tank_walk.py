"""Following the sample vehicles' tanks through a day of trips and hot soaks. Temperatures are in °F.

References
----------
MOVES5's tank temperature generator, steps TTG-3 and TTG-4.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evapdb.arrays import Floats, Ints
from evapdb.physics.tank import gap_closed_after, running_tank_f, soaking_tank_f, warm_up_f
from evapdb.physics.trips import END, Stretches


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


class Pieces(NamedTuple):
    """The pieces that the walk reached. Each field is by piece."""

    tank: Ints
    stretch: Ints
    start_f: Floats
    end_f: Floats


class HotWindows(NamedTuple):
    """The windows that have hot minutes. Each field is by window."""

    tank: Ints
    stretch: Ints
    minutes: Ints
    degree_minutes: Floats  #: the sum of the hot minutes' temperatures


class _Walk:
    """All the tanks move on together, each through its own stretches, so that each step is one array operation."""

    def __init__(self, stretches: Stretches, behaviour: TankBehaviour, ambient_f: Floats, cold_soak_f: Floats) -> None:
        self.stretches = stretches
        self.behaviour = behaviour
        self.ambient_f = ambient_f
        self.cold_soak_f = cold_soak_f
        self.cold_at_f = cold_soak_f + behaviour.cold_margin_f
        self.closed_per_minute = behaviour.cooling_per_hour / 60
        self.closed_after = gap_closed_after(np.arange(61), self.closed_per_minute)  # by minutes parked

    def drive(self, tank: Ints, piece: Ints, start_f: Floats) -> Floats:
        """The temperature at the end of each piece."""
        behaviour = self.behaviour
        rise_f = warm_up_f(
            start_f, behaviour.standard_rise_f[tank], behaviour.slope[tank], standard_start_f=behaviour.standard_start_f
        )
        end_f = running_tank_f(start_f, rise_f, self.stretches.minutes[piece], test_hours=behaviour.test_hours)
        return np.minimum(end_f, behaviour.hottest_f)

    def soak(self, window: Ints, start_f: Floats) -> tuple[Ints, Floats]:
        """The stretch that each tank goes on to after a window, and its temperature there."""
        stretches = self.stretches
        hour = stretches.hour[window]
        air_f = self.ambient_f[hour]
        following = stretches.following[window]
        next_trip = stretches.next_trip[window]

        last_minute_f = soaking_tank_f(start_f, air_f, self.closed_after[stretches.minutes[window] - 1])
        goes_cold = np.minimum(start_f, last_minute_f) <= self.cold_at_f[hour]
        # A trip starts from the soak's last minute, but the soak's next hour starts a minute after that.
        next_minute_f = soaking_tank_f(last_minute_f, air_f, self.closed_per_minute)
        still_hot_f = np.where(following == next_trip, last_minute_f, next_minute_f)
        gone_cold_f = self.cold_soak_f[stretches.hour[next_trip]]
        return np.where(goes_cold, next_trip, following), np.where(goes_cold, gone_cold_f, still_hot_f)

    def hot_windows(self, tank: Ints, window: Ints, start_f: Floats) -> HotWindows:
        """Count the minutes before each soak goes cold. Cooling is geometric, so this needs no loop over minutes."""
        starts_hot = np.flatnonzero(start_f > self.cold_at_f[self.stretches.hour[window]])
        tank, window, start_f = tank[starts_hot], window[starts_hot], start_f[starts_hot]
        hour = self.stretches.hour[window]
        air_f = self.ambient_f[hour]
        cold_at_f = self.cold_at_f[hour]
        minutes = self.stretches.minutes[window]

        cools = np.flatnonzero(soaking_tank_f(start_f, air_f, self.closed_after[minutes - 1]) <= cold_at_f)
        gap_left_when_cold = (cold_at_f[cools] - air_f[cools]) / (start_f[cools] - air_f[cools])
        until_cold = np.ceil(np.log(gap_left_when_cold) / np.log(1 - self.closed_per_minute))
        minutes[cools] = np.clip(until_cold, 1, minutes[cools])

        gap_minutes = self.closed_after[minutes] / self.closed_per_minute  # the sum of the geometric series
        return HotWindows(tank, window, minutes, air_f * minutes + (start_f - air_f) * gap_minutes)


def walk_tanks(
    stretches: Stretches,
    tank: Ints,
    first_piece: Ints,
    behaviour: TankBehaviour,
    ambient_f: Floats,
    cold_soak_f: Floats,
) -> tuple[Pieces, HotWindows]:
    """Follow chains of trips to their ends. Each chain has a ``tank``, which is cold at its ``first_piece``."""
    walk = _Walk(stretches, behaviour, ambient_f, cold_soak_f)
    stretch = first_piece.copy()
    temp_f = cold_soak_f[stretches.hour[stretch]]
    pieces, windows = [], []
    while True:
        driving = np.flatnonzero(stretches.is_piece[stretch])
        driver, piece, start_f = tank[driving], stretch[driving], temp_f[driving]
        end_f = walk.drive(driver, piece, start_f)
        pieces.append((driver, piece, start_f, end_f))
        stretch[driving] = stretches.following[piece]
        temp_f[driving] = end_f

        soaking = np.flatnonzero((stretch != END) & ~stretches.is_piece[stretch])
        window, start_f = stretch[soaking], temp_f[soaking]
        windows.append((tank[soaking], window, start_f))
        stretch[soaking], temp_f[soaking] = walk.soak(window, start_f)

        going_on = np.flatnonzero(stretch != END)
        if not len(going_on):
            break
        tank, stretch, temp_f = tank[going_on], stretch[going_on], temp_f[going_on]
    every_piece = Pieces(*map(np.concatenate, zip(*pieces, strict=True)))
    return every_piece, walk.hot_windows(*map(np.concatenate, zip(*windows, strict=True)))
