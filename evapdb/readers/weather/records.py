"""What every format of weather is read into: readings on the file's own clock, with their temperatures as text."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, tzinfo
from enum import Enum
from typing import NamedTuple

from evapdb.errors import EvapdbError
from evapdb.ids import Basis
from evapdb.readers import times
from evapdb.readers.converting import NeedsFlag
from evapdb.readers.headers import Line
from evapdb.readers.sheets import Sheet, cell
from evapdb.readers.times import Moment, Style
from evapdb.readers.values import unreadable
from evapdb.text import listing

_MAX_STATIONS = 12


class Clock(Enum):
    """A file's clock, where that is not a zone."""

    STANDARD = "local standard time"
    UNKNOWN = "not recorded"


class Reading(NamedTuple):
    row: int
    stamp: datetime  #: it has a zone only if its own row gives one
    texts: tuple[str, ...]  #: the temperature, or a day's low and high. Each is "" if it is missing or flagged
    is_flagged: bool = False
    is_routine: bool = True
    basis: str = Basis.GIVEN


@dataclass
class Record:
    """One station's weather."""

    format: str
    sheet: Sheet
    headings: tuple[str, ...]  #: of the columns that each reading's ``texts`` came from
    readings: list[Reading] = field(default_factory=list)
    clock: tzinfo | Clock = Clock.UNKNOWN
    usual_unit: str = ""  #: that of the format, which a heading or a flag overrules
    scale: float = 1  #: of that unit, such as 0.1 for tenths
    own_zone: tzinfo | None = None  #: that of the place, if the file names it
    county: str = ""  #: if the file names it
    is_typical_year: bool = False
    is_strict: bool = False  #: two temperatures for one time are an error, and not a report and its correction

    @property
    def is_daily(self) -> bool:
        return len(self.headings) == 2


def style_of(sheet: Sheet, lines: Iterable[Line], index: int) -> Style:
    """How a column writes its dates. Its heading may say, as in Date (DD/MM/YYYY)."""
    heading, texts = sheet.header[index].lower(), {cell(line, index): line[0] for line in lines}
    if "mm" in heading and "dd" in heading:
        return Style(month_first=heading.index("mm") < heading.index("dd"))
    try:
        return Style(month_first=times.month_comes_first(texts))
    except times.Unclear as error:
        text, remedy = error.args
        raise sheet.fault(
            texts[text], index, f"in {text!r} {remedy} Or add (MM/DD) or (DD/MM) to the heading."
        ) from error


def moment_in(sheet: Sheet, line: Line, index: int, style: Style, *, needs_day: bool = True) -> Moment:
    try:
        moment = times.parse_moment(cell(line, index), style)
    except ValueError:
        moment = Moment()
    if moment.minute is None if not needs_day else moment.day is None or not 1800 < moment.day.year < 2200:
        example = "2020-07-14 15:00" if needs_day else "15:00"
        raise sheet.fault(line[0], index, f"{unreadable(cell(line, index))}. Write it as {example}.")
    return moment


def stamps_in(sheet: Sheet, lines: list[Line], index: int) -> list[datetime]:
    """A column of dates, with or without their times."""
    style = style_of(sheet, lines, index)
    moments = (moment_in(sheet, line, index, style) for line in lines)
    return [moment.on_day(moment.day) for moment in moments if moment.day]


def stamp_of(sheet: Sheet, row: int, *parts: str | int) -> datetime:
    """From a year, month and day, and perhaps an hour and a minute."""
    try:
        year, month, day, hour, minute, *_ = (*(int(str(part).removesuffix(".0")) for part in parts), 0, 0)
        if 1800 < year < 2200:
            return datetime(year, month, day, hour, minute)
    except ValueError:
        pass
    raise EvapdbError(
        f"{sheet.origin}, row {row}, columns of the date and time: {listing(parts)} is no date. Correct it."
    )


def of_one_station(sheet: Sheet, named: Iterable[tuple[str, Line]], wanted: str | None) -> Iterator[Line]:
    """The rows of the station that is ``wanted``, or of the only one. ``named`` has each row with its station."""
    stations: dict[str, bool] = {}
    for name, line in named:
        if name not in stations:
            stations[name] = not stations if wanted is None else _is_named(name, wanted)
        if stations[name]:
            yield line
    chosen = [name for name, is_chosen in stations.items() if is_chosen or wanted is None]
    if stations and len(chosen) != 1:
        some = listing(list(chosen or stations)[:_MAX_STATIONS]) + (
            ", ..." if len(chosen or stations) > _MAX_STATIONS else ""
        )
        what = "holds several stations" if chosen else f"has no station {wanted!r}"
        raise NeedsFlag(f"{sheet.origin} {what}. Choose one with --station: {some}.")
    if len(stations) > 1:
        sheet.read_log.note(f"{sheet.origin}: only station {chosen[0]} is read, of {len(stations):,}.")


def _is_named(name: str, wanted: str) -> bool:
    """A site's code also names each of its monitors."""
    return f"{name.lower()}-".startswith(f"{wanted.strip().lower()}-")
