"""A map of counties, shaded by a figure, as SVG."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from html import escape

import numpy as np
import polyline

from evapdb.arrays import Floats
from evapdb.county_names import seed_rows
from evapdb.text import rounded

CREDIT = "Boundaries: U.S. Census Bureau, 2016."
#: ColorBrewer's five blues (Cynthia Brewer, Apache licence 2.0), which keep their order in grey print.
_SHADES = ("#eff3ff", "#bdd7e7", "#6baed6", "#3182bd", "#08519c")
_WIDTH, _TALLEST, _MARGIN, _KEY_HEIGHT, _MOST_NAMED = 650, 400, 12, 34, 16
#: On a map with other states, these are drawn off the southern coast: a scale, and degrees to add east and north.
_INSETS = {2: (0.35, (-62.0, 4.5)), 15: (1.0, (51.0, 4.5)), 72: (1.0, (-22.0, 8.0)), 78: (1.0, (-22.0, 8.0))}


@cache
def _encoded() -> dict[int, str]:
    return {int(row["countyID"]): row["rings"] for row in seed_rows("map", "outlines")}


def has_outline(county: int) -> bool:
    return county in _encoded()


def _rings(county: int, with_insets: bool) -> list[Floats]:
    """Each is by point, and longitude and latitude."""
    scale, shift = _INSETS.get(county // 1000, (1, (0, 0))) if with_insets else (1, (0, 0))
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


def _key(ranges: list[str], shades: list[str], top: int) -> Iterator[str]:
    for at, (text, shade) in enumerate(zip(ranges, shades, strict=True)):
        left = at * _WIDTH // len(_SHADES)
        yield f'<rect x="{left + 1}" y="{top + 10}" width="14" height="14" fill="{shade}" stroke="#555"/>'
        yield f'<text x="{left + 19}" y="{top + 21}">{text}</text>'


def county_map(values: Mapping[int, float], names: Mapping[int, str]) -> str:
    """Every county must have an outline. The others that fall on the page are grey."""
    with_insets = any(county // 1000 not in _INSETS for county in values)
    own = {county: _rings(county, with_insets) for county in values}
    frame, classes = _Frame([ring for rings in own.values() for ring in rings]), _classes(values)
    shades = [_SHADES[at] for at in np.linspace(0, len(_SHADES) - 1, len(classes)).round().astype(int)]
    others = (_rings(county, False) for county in _encoded() if county not in values and county // 1000 not in _INSETS)
    around = "".join(frame.path(rings) for rings in others if frame.shows(rings))
    parts = [
        f'<svg width="{_WIDTH}" height="{frame.height}"><path d="{around}" fill="#f4f4f4" stroke="#d8d8d8"/></svg>'
    ]
    line = f'stroke="#555" stroke-width="{0.1 if len(own) > 500 else 0.6}"'
    for shade, counties in zip(shades, classes, strict=True):
        parts += [
            f'<path class="county" d="{frame.path(own[county])}" fill="{shade}" {line}>'
            f"<title>{escape(names[county])}: {rounded(values[county])}</title></path>"
            for county in counties
        ]
    for county, rings in own.items() if len(own) <= _MOST_NAMED else ():
        largest = frame.placed(max(rings, key=lambda ring: np.ptp(ring, axis=0).prod()))
        x, y = (largest.min(axis=0) + largest.max(axis=0)) / 2
        name = (names[county].rpartition(",")[0] or names[county]).removesuffix(" County")
        parts.append(f'<text class="name" x="{x:.0f}" y="{y:.0f}">{escape(name)}</text>')
    ranges = ["–".join(dict.fromkeys(rounded(values[each[end]]) for end in (0, -1))) for each in classes]
    parts += _key(ranges, shades, frame.height)
    return f'<svg id="map" viewBox="0 0 {_WIDTH} {frame.height + _KEY_HEIGHT}" role="img">{"".join(parts)}</svg>'
