"""Reading a projection's rates of growth and paths of electric sales."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from evapdb.errors import EvapdbError
from evapdb.inputs.changes.syntax import Limits, parse_limits, split_limits
from evapdb.keywords import listed, parse_fraction

#: Such as ``0.01``, ``"1%"`` or ``["1%", "-0.5% where source_type=11"]``.
Growths = float | str | Iterable[float | str]
#: Such as ``"2030=35%,2040=80%"`` or ``{2030: 0.35, 2040: 0.8}``, or a list of those.
Paths = str | Mapping[int, float] | Iterable[str | Mapping[int, float]]
_FASTEST = 0.2


@dataclass(frozen=True)
class Growth:
    text: str
    rate: float  #: a year
    limits: Limits


@dataclass(frozen=True)
class SalesPath:
    text: str
    shares: dict[int, float]  #: by model year, in order
    limits: Limits


def _with_limits(text: str, possible: tuple[str, ...]) -> tuple[str, Limits]:
    what, where = split_limits(text)
    limits = parse_limits(text, where) if where else Limits()
    if any(values for name, values in vars(limits).items() if name not in possible):
        raise EvapdbError(f"In {text!r}: it can be limited only by {' and '.join(possible)}.")
    return what, limits


def _growth(text: str) -> Growth:
    what, limits = _with_limits(text, ("county", "source_type"))
    rate = parse_fraction(what, signed=True)
    if rate is None or abs(rate) > _FASTEST:
        raise EvapdbError(f"In {text!r}: growth is a rate a year, within {_FASTEST:.0%} of 0. Write 1.5% or 0.015.")
    return Growth(text, rate, limits)


def parse_growths(given: Growths) -> list[Growth]:
    return [_growth(str(item)) for item in listed(given)]


def _path(given: str | Mapping[int, float], base_year: int) -> SalesPath:
    text = given if isinstance(given, str) else ",".join(f"{year}={share}" for year, share in given.items())
    what, limits = _with_limits(text, ("source_type",))
    shares: dict[int, float] = {}
    for point in what.split(","):
        year, _, word = (word.strip() for word in point.partition("="))
        share = parse_fraction(word, signed=True)
        if not year.isdecimal() or int(year) in shares or share is None or not 0 <= share <= 1:
            raise EvapdbError(f"In {text!r}: give each model year once, with its share, as in 2030=35%,2040=80%.")
        if not base_year < int(year) <= 2060:
            raise EvapdbError(f"In {text!r}: the path's model years are from {base_year + 1} to 2060. Correct {year}.")
        shares[int(year)] = share
    return SalesPath(text, dict(sorted(shares.items())), limits)


def parse_paths(given: Paths, base_year: int) -> list[SalesPath]:
    return [_path(item, base_year) for item in ([given] if isinstance(given, Mapping) else listed(given))]
