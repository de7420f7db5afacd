"""Units as people write them, and how to get from one to the unit that a column declares.

The list is short on purpose. A general library would read C as coulombs and M as metres, and would turn miles a day
into miles a year. Here, whatever is not plainly the same kind of quantity has no conversion.
"""

import math
import re
import unicodedata
from dataclasses import dataclass

_KM_PER_MILE, _LITRES_PER_GALLON, _GRAMS_PER_POUND = 1.609344, 3.785411784, 453.59237
#: By kind of quantity: the spellings of each unit, and its size.
_KINDS: dict[str, dict[str, float]] = {
    "travel": {
        "mi mile vmt vehiclemile vehmi": _KM_PER_MILE,
        "km kilometer kilometre vkt vehiclekm vehkm vkm vehiclekilometer vehiclekilometre": 1,
    },
    "height": {"ft foot feet": 0.3048, "m meter metre": 1},
    "pressure": {
        "psi": 6.894757293168,
        "inhg inchhg incheshg inchesofmercury": 3.386389,
        "mmhg torr": 0.133322387,
        "kpa kilopascal": 1,
        "hpa hectopascal mbar mb millibar": 0.1,
        "pa pascal": 0.001,
        "bar": 100,
        "atm": 101.325,
    },
    "volume": {
        "gal gallon usgal usgallon": _LITRES_PER_GALLON,
        "impgal imperialgallon ukgal": 4.54609,
        "l liter litre": 1,
        "m3": 1000,
        "ft3": 28.316846592,
    },
    "mass": {
        "g gram": 1,
        "mg milligram": 1e-3,
        "μg ug": 1e-6,
        "kg kilogram": 1000,
        "lb pound": _GRAMS_PER_POUND,
        "uston shortton": 2000 * _GRAMS_PER_POUND,
        "tonne metricton": 1e6,
    },
    "energy": {"j joule": 1e-3, "kj kilojoule": 1, "mj": 1e3, "btu": 1.0550559, "mmbtu millionbtu": 1_055_055.9},
    "time": {"h hr hour": 60, "min minute": 1, "s sec second": 1 / 60},
    "day": {"day d": 1},
    "year": {"year yr annum": 1},
    "vehicles": {"vehicle veh count number": 1},
    "people": {"people person": 1},
    "share": {
        "fraction ratio share proportion 0-1 - unitless dimensionless": 1,
        "% percent percentage pct whole% 0-100": 0.01,
    },
    "share by volume": {"vol% %vol %v %byvolume volpct volumepercent": 0.01},
    "share by weight": {"wt% %wt %byweight wtpct weightpercent mass%": 0.01, "ppm": 1e-6},
    "temperature": {"f fahrenheit": 1, "c celsius centigrade": 1.8, "k kelvin": 1.8},
}
_UNITS = {
    word: (kind, size) for kind, units in _KINDS.items() for words, size in units.items() for word in words.split()
}
_FAHRENHEIT_AT_ZERO = {"c": 32.0, "k": -459.67}
_SHORT_FORMS = {
    "mph": "mi/h",
    "kph": "km/h",
    "kmh": "km/h",
    "mpg": "mi/gal",
    "cfm": "ft3/min",
    "%v/v": "vol%",
    "mg/kg": "ppm",
    "oc": "c",
    "of": "f",
}
_MULTIPLES = {
    r"thousands?|x?1,?000s?|'?000s?|10\^3": 1e3,
    r"millions?(?! ?btu)|x?1,?000,?000s?|10\^6": 1e6,
    "billions?": 1e9,
}
#: What can be counted in thousands.
_COUNTED = ("travel", "vehicles", "people", "volume", "mass", "energy")
_PERIODS = ("day", "week", "month", "year")
#: Declared for a column that holds the difference of two temperatures.
RISE = "°F rise"
#: Declared for a column of which only ratios are used.
ANY = "any one unit"


@dataclass(frozen=True)
class Conversion:
    """``scale × value + offset``, or ``scale / value``."""

    scale: float = 1.0
    offset: float = 0.0
    is_reciprocal: bool = False

    def __call__(self, value: float) -> float:
        return self.scale / value if self.is_reciprocal else self.scale * value + self.offset

    def sql(self, value: str) -> str:
        if self.is_reciprocal:
            return f"({self.scale!r}::DOUBLE / {value})"
        if self.scale == 0.01:  # 7 / 100 is the number written 0.07, and 7 × 0.01 is not
            return f"({value} / 100)"
        return value if self == SAME else f"({value} * {self.scale!r}::DOUBLE + {self.offset!r}::DOUBLE)"


SAME = Conversion()


def _parse(text: str) -> tuple[float, list[str]]:
    """A unit's multiple, such as 1000, and its words: the numerator, then each denominator. A word may be empty."""
    text = unicodedata.normalize("NFKD", text.replace("º", "°")).lower().strip()
    text = re.sub(r"^in (?!hg)|°|\bdeg(rees?)?(?=[ .cfk])| (after midnight|of vapor space|rise)$", "", text).strip()
    multiple = 1.0
    for pattern, size in _MULTIPLES.items():
        if match := re.match(rf"(?:x )?(?:{pattern})\b(?: of)?", text):
            multiple, text = size, text[match.end() :].strip()
    if match := re.match(r"(annual|yearly|daily)\b", text):
        text = f"{text[match.end() :]}/{'day' if match[1] == 'daily' else 'year'}"
    text = re.sub(r"[\s._]|(?<=[a-z])-", "", re.sub(r"(^| )per (?!cent)", "/", text))
    words = _SHORT_FORMS.get(text, text).split("/")
    return multiple, [
        word[:-1] if word not in _UNITS and word[:-1] in _UNITS and word[-1] == "s" else word for word in words
    ]


def is_unit(text: str) -> bool:
    multiple, words = _parse(text)
    return all(word in _UNITS for word in words) or words == ["l", "100km"] or (multiple > 1 and words == [""])


def _between_words(given: str, wanted: str) -> float | None:
    """The size of one simple unit in terms of another."""
    (kind, size), (wanted_kind, wanted_size) = (_UNITS.get(word, (word, 1)) for word in (given, wanted))
    is_share = kind == "share" and wanted_kind.startswith("share")
    if given == wanted or (is_share or kind == wanted_kind != "temperature"):
        return size / wanted_size
    return None


def _between_temperatures(given: str, *, is_rise: bool) -> Conversion | None:
    kind, size = _UNITS.get(given, ("", 1))
    if kind != "temperature":
        return None
    return Conversion(size, 0.0 if is_rise else _FAHRENHEIT_AT_ZERO.get(given[0], 0.0))


def conversion(given: str, wanted: str) -> Conversion | None:
    """From a unit as someone wrote it to a column's own, or None if there is no way. No unit is a plain ratio."""
    if wanted == ANY:
        return SAME
    (multiple, words), (_, own) = _parse(given), _parse(wanted or "ratio")
    if multiple > 1 and _UNITS.get(own[0], ("",))[0] not in _COUNTED:
        return None
    if own == ["f"]:
        return _between_temperatures("/".join(words), is_rise=wanted == RISE)
    if own == ["mi", "gal"] and words == ["l", "100km"]:
        return Conversion(100 * _LITRES_PER_GALLON / _KM_PER_MILE, is_reciprocal=True)
    if own == ["mi", "h"] and words == ["m", "s"]:
        return Conversion(3.6 / _KM_PER_MILE)
    if own[1:] in (["year"], ["day"]) and len(words) == 1:  # the table says what period its rows are for
        own = own[:1]
    if len(words) != len(own):
        return None
    numerator, *denominators = (_between_words(word or mine, mine) for word, mine in zip(words, own, strict=True))
    if numerator is None or None in denominators:
        return None
    return Conversion(multiple * numerator / math.prod(filter(None, denominators)))


def _kinds(words: list[str]) -> dict[str, float]:
    return dict(_UNITS[word] for word in words if word in _UNITS)


def is_at_odds(remark: str, unit: str, *, stated: str = "") -> bool:
    """Whether a unit, multiple or period that is mentioned near a column would change the meaning of its numbers.

    ``unit`` is the column's own, and ``stated`` what its heading says. That settles whatever it speaks of.
    """
    (multiple, words), (stated_multiple, stated_words) = _parse(remark), _parse(stated)
    own = _parse(unit)[1]
    if multiple > 1 and stated_multiple == 1 and _UNITS.get(own[0], ("",))[0] in _COUNTED:
        return True
    if len(words) > 1 and words[-1] in _PERIODS:
        return own[-1] in _PERIODS and own[-1] != words[-1] and stated_words[-1] not in _PERIODS
    if stated_words[0] or multiple > 1:
        return False
    if own == ["f"] or len(words) == len(own):
        return conversion(remark, unit) not in (None, SAME)
    theirs, ours = _kinds(words), _kinds(own)
    return len(words) == 1 and any(ours.get(kind, size) != size for kind, size in theirs.items() if kind != "time")


#: The units that results come in. MOVES takes a US ton for 907,185 g.
GRAMS_PER = {"g": 1.0, "kg": 1000.0, "lb": 907_185 / 2000, "ton": 907_185.0}
MILES_PER = {"mi": 1.0, "km": 1 / 1.609344}
