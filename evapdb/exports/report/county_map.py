"""A map of counties, shaded by a figure, as SVG."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import polyline

from evapdb.arrays import Floats
from evapdb.county_names import seed_rows
from evapdb.ids import state_of
from evapdb.text import rounded

CREDIT = "Boundaries: U.S. Census Bureau, 2016."
#: ColorBrewer's five blues (Cynthia Brewer, Apache licence 2.0), which keep their order in grey print.
_SHADES = ("#eff3ff", "#bdd7e7", "#6baed6", "#3182bd", "#08519c")
_WIDTH, _TALLEST, _MARGIN, _KEY_HEIGHT, _MAX_NAMED = 650, 400, 12, 34, 16
#: On a map with other states, these are drawn off the southern coast: a scale, and degrees to add east and north.
_INSETS = {2: (0.35, (-62.0, 4.5)), 15: (1.0, (51.0, 4.5)), 72: (1.0, (-22.0, 8.0)), 78: (1.0, (-22.0, 8.0))}


@cache
def _encoded() -> dict[int, str]:
    return {int(row["countyID"]): row["rings"] for row in seed_rows("map", "outlines")}


def has_outline(county: int) -> bool:
    return county in _encoded()


def _rings(county: int, with_insets: bool) -> list[Floats]:
    """Each is by point, and longitude and latitude."""
    scale, shift = _INSETS.get(state_of(county), (1, (0, 0))) if with_insets else (1, (0, 0))
    rings = [np.array(polyline.decode(ring, 3, geojson=True)) for ring in _encoded()[county].split()]
    return [(ring - [360 * (ring[0, 0] > 0), 0]) * scale + shift for ring in rings]  # the Aleutians cross the date line


class _Frame:
    """Fits some rings to the page, with a degree of longitude as long as it is at their middle."""

    def __init__(self, rings: list[Floats]) -> None:
        points = np.concatenate(rings)
        low, high = points.min(axis=0), points.max(axis=0)
        self._middle = (low + high) / 2
        stretch = np.array([math.cos(math.radians(self._middle[1])), -1])
        wide, tall = (high - low) * np.abs(stretch)
        scale = min((_WIDTH - 2 * _MARGIN) / wide, (_TALLEST - 2 * _MARGIN) / tall)
        self._scale, self.height = stretch * scale, round(tall * scale) + 2 * _MARGIN

    def placed(self, ring: Floats) -> Floats:
        return (ring - self._middle) * self._scale + [_WIDTH / 2, self.height / 2]

    def shows(self, rings: list[Floats]) -> bool:
        points = self.placed(np.concatenate(rings))
        return bool((points.max(axis=0) > 0).all() and (points.min(axis=0) < [_WIDTH, self.height]).all())

    def path(self, rings: list[Floats]) -> str:
        return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in self.placed(ring)) + "Z" for ring in rings)


def _classes(values: Mapping[int, float]) -> list[list[int]]:
    """The counties in up to five groups of like size, from the least."""
    ordered = sorted(values, key=values.__getitem__)
    return [group.tolist() for group in np.array_split(ordered, min(len(_SHADES), len(ordered)))]


@dataclass(frozen=True)
class CountyMap:
    """What the report's template draws, in the pixels of an SVG."""

    height: int
    neighbours: str  #: the outlines of the other counties on the page
    counties: list[tuple[str, str, str]]  #: outline, shade and label
    names: list[tuple[int, int, str]]  #: x, y and name
    key: list[tuple[int, str, str]]  #: left edge, shade and range of values
    width: int = _WIDTH
    key_height: int = _KEY_HEIGHT


def county_map(values: Mapping[int, float], names: Mapping[int, str]) -> CountyMap:
    """Every county must have an outline. The others that fall on the page are grey."""
    with_insets = any(state_of(county) not in _INSETS for county in values)
    own = {county: _rings(county, with_insets) for county in values}
    frame, classes = _Frame([ring for rings in own.values() for ring in rings]), _classes(values)
    shades = [_SHADES[index] for index in np.linspace(0, len(_SHADES) - 1, len(classes)).round().astype(int)]
    others = (
        _rings(county, False) for county in _encoded() if county not in values and state_of(county) not in _INSETS
    )
    around = "".join(frame.path(rings) for rings in others if frame.shows(rings))
    shaded = [
        (frame.path(own[county]), shade, f"{names[county]}: {rounded(values[county])}")
        for shade, counties in zip(shades, classes, strict=True)
        for county in counties
    ]
    labels = []
    for county, rings in own.items() if len(own) <= _MAX_NAMED else ():
        largest = frame.placed(max(rings, key=lambda ring: np.ptp(ring, axis=0).prod()))
        x, y = (largest.min(axis=0) + largest.max(axis=0)) / 2
        name = (names[county].rpartition(",")[0] or names[county]).removesuffix(" County")
        labels.append((round(x), round(y), name))
    ranges = ["–".join(dict.fromkeys(rounded(values[kind[end]]) for end in (0, -1))) for kind in classes]
    key = [(index * _WIDTH // len(_SHADES), shade, ranges[index]) for index, shade in enumerate(shades)]
    return CountyMap(frame.height, around, shaded, labels, key)
