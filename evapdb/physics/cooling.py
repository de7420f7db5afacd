"""Hot soaks: how a tank cools after a trip, and when it has gone cold. Temperatures are in °F.

A parked tank closes the same share of its gap to the air in each minute. So a soak of any length has a closed form,
and nothing here loops over minutes. The tests hold it to a walk that does.

References
----------
MOVES5's tank temperature generator, step TTG-4.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evapdb.arrays import Floats, Ints
from evapdb.physics.rounds import END, Rounds, in_rounds
from evapdb.physics.tank import gap_closed_after, soaking_tank_f
from evapdb.physics.trips import Stretches


@dataclass(frozen=True)
class Stops:
    """The soaks between one trip and the next, whatever the weather. Each array is by window, in rounds."""

    windows: Rounds
    hour: Ints
    closed_by_last_minute: Floats  #: the share of its gap to the air that a tank has closed in this window
    closed_by_end: Floats
    kept_at_start: Floats  #: how much is left of each degree that the tank had at key-off
    kept_at_last_minute: Floats
    kept_at_key_on: Floats  #: the same, by stop


def plan_stops(stretches: Stretches, next_window: Ints, first_window: Ints, closed_per_minute: float) -> Stops:
    """Work out how much of its heat a tank keeps through each stop between two trips.

    A trip starts from the soak's last minute, but the soak's next hour starts a minute after that.

    Parameters
    ----------
    stretches : Stretches
        The sample trips and their soaks, from ``cut_stretches``.
    next_window : numpy.ndarray of int
        By stretch: the window that comes straight after it, or END.
    first_window : numpy.ndarray of int
        The first window of each stop.
    closed_per_minute : float
        Share of its gap to the air that a parked tank closes in a minute [1/min].

    Returns
    -------
    Stops
        The shares that are kept and closed in each window. They do not depend on the weather.

    References
    ----------
    MOVES5's tank temperature generator, step TTG-4.
    """
    windows = in_rounds(first_window, next_window)
    minutes = stretches.minutes[windows.items]
    steps = np.where(next_window[windows.items] == END, minutes - 1, minutes)

    steps_before, steps_so_far = np.zeros_like(steps), np.zeros(len(first_window), dtype=np.int64)
    for now, going in windows:
        steps_before[now] = steps_so_far[going]
        steps_so_far[going] += steps[now]
    kept_per_minute = 1 - closed_per_minute
    return Stops(
        windows=windows,
        hour=stretches.hour[windows.items],
        closed_by_last_minute=gap_closed_after(minutes - 1, closed_per_minute),
        closed_by_end=gap_closed_after(steps, closed_per_minute),
        kept_at_start=np.power(kept_per_minute, steps_before),
        kept_at_last_minute=np.power(kept_per_minute, steps_before + minutes - 1),
        kept_at_key_on=np.power(kept_per_minute, steps_so_far),
    )


class StopEffects(NamedTuple):
    """By stop. A tank that is above ``least_f`` at key-off is still hot at key-on.

    It is then at ``kept_at_key_on × key-off + added_f``.
    """

    least_f: Floats
    added_f: Floats


def stop_effects(stops: Stops, ambient_f: Floats, cold_at_f: Floats) -> StopEffects:
    """Calculate what one day's air does to a tank in each stop.

    It follows a tank that is at 0 °F at key-off. Any other is warmer than that one by what it has kept.

    Parameters
    ----------
    stops : Stops
        The stops, from ``plan_stops``.
    ambient_f : numpy.ndarray
        Air temperature in each of the 24 hours [°F].
    cold_at_f : numpy.ndarray
        By hour: the temperature at or below which a tank has gone cold [°F].

    Returns
    -------
    StopEffects
        The least key-off temperature that is still hot at key-on, and the heat that the air adds [°F].

    References
    ----------
    MOVES5's tank temperature generator, step TTG-4.
    """
    air_f, cold_f = ambient_f[stops.hour], cold_at_f[stops.hour]
    tank_f = np.zeros(len(stops.kept_at_key_on))
    least_f = np.full(len(tank_f), -np.inf)
    with np.errstate(divide="ignore", over="ignore"):  # in time nothing is kept, and then the air alone decides
        for now, going in stops.windows:
            last_minute_f = soaking_tank_f(tank_f[going], air_f[now], stops.closed_by_last_minute[now])
            to_start_hot_f = (cold_f[now] - tank_f[going]) / stops.kept_at_start[now]
            to_end_hot_f = (cold_f[now] - last_minute_f) / stops.kept_at_last_minute[now]
            least_f[going] = np.maximum(least_f[going], np.maximum(to_start_hot_f, to_end_hot_f))
            tank_f[going] = soaking_tank_f(tank_f[going], air_f[now], stops.closed_by_end[now])
    return StopEffects(least_f, tank_f)


class HotWindows(NamedTuple):
    """The windows that have hot minutes. Each field is by window."""

    tank: Ints
    stretch: Ints
    hour: Ints
    minutes: Ints
    degree_minutes: Floats  #: the sum of the hot minutes' temperatures


class KeyOffs(NamedTuple):
    """The ends of the trips that a soak follows. Each field is by key-off."""

    piece: Ints  #: its place in the walk
    tank: Ints
    window: Ints  #: the soak's first
    hour: Ints


@dataclass(frozen=True)
class Cooling:
    """One day's hot soaks."""

    stretches: Stretches
    next_window: Ints  #: by stretch
    closed_per_minute: float
    ambient_f: Floats  #: by hour
    cold_at_f: Floats  #: by hour: a tank has gone cold once it is no warmer than this

    def hot_windows(self, key_offs: KeyOffs, key_off_f: Floats) -> HotWindows:
        """Follow each soak from its first window until it goes cold or ends.

        Parameters
        ----------
        key_offs : KeyOffs
            The ends of the trips that a soak follows.
        key_off_f : numpy.ndarray
            Fuel temperature at each key-off [°F].

        Returns
        -------
        HotWindows
            Each window's hot minutes, and the sum of their temperatures [°F × min].

        References
        ----------
        MOVES5's tank temperature generator, step TTG-4.
        """
        closed_after = gap_closed_after(np.arange(61), self.closed_per_minute)  # by minutes parked
        _, tank, window, hour = key_offs
        start_f = key_off_f
        found: list[HotWindows] = []
        while len(window) or not found:
            hot = np.flatnonzero(start_f > self.cold_at_f[hour])
            tank, window, hour, start_f = tank[hot], window[hot], hour[hot], start_f[hot]
            air_f, length = self.ambient_f[hour], self.stretches.minutes[window]
            minutes = np.fmin(self._minutes_until_cold(start_f - air_f, hour), length).astype(np.int64)
            end_f = soaking_tank_f(start_f, air_f, closed_after[minutes])
            # Each minute's fall is a share of its gap to the air, so the whole fall gives the sum of the gaps.
            degree_minutes = air_f * minutes + (start_f - end_f) / self.closed_per_minute
            found.append(HotWindows(tank, window, hour, minutes, degree_minutes))

            window = self.next_window[window]
            going_on = np.flatnonzero((minutes == length) & (window != END))
            tank, window, start_f = tank[going_on], window[going_on], end_f[going_on]
            hour = self.stretches.hour[window]
        return HotWindows(*map(np.concatenate, zip(*found, strict=True)))

    def _minutes_until_cold(self, gap_f: Floats, hour: Ints) -> Floats:
        """Return the minutes that tanks ``gap_f`` [°F] above the air stay hot; NaN if the air is too warm."""
        with np.errstate(divide="ignore", invalid="ignore"):
            gap_when_cold_f = np.where(self.cold_at_f > self.ambient_f, self.cold_at_f - self.ambient_f, np.nan)
            minutes = np.log(gap_when_cold_f[hour] / gap_f) / np.log(1 - self.closed_per_minute)
        return np.ceil(minutes).clip(1, np.inf)
