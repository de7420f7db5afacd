"""The one parser of dates, clock times and time zones. Where a column could be read two ways, it does not guess."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from evapdb.errors import EvapdbError

DAY_MINUTES = 1440
MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTHS = {name: number for number, name in enumerate(MONTH_NAMES, 1)}
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?:(?P<a>\d{1,4}|[a-z]{3,9})(?:[-/]|[.,]? |\.)(?P<b>\d{1,2}|[a-z]{3,9})(?:[-/]|[.,]? |\.)"
    r"(?P<c>\d{4}|\d\d?)(?![\d:])"
    r"|(?P<compact>(?:19|20)\d{6})(?!\d))"
)
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:[:h](?P<minute>[0-5]\d)(?::[0-5]\d(?:[.,]\d+)?)?|(?= ?[ap]))"
    r"(?: ?(?P<half>[ap])\.? ?m\.?)? ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?)?"
)
_OFFSET = re.compile(r"(?:z|utc|gmt)?(?:([-+])(\d\d?):?(\d\d)?)?")
_BARE = re.compile(r"(\d{1,4})(?:\.0+)?")


class Unclear(ValueError):
    """A value that could be read in two ways. Its arguments are the text, and what to do about it."""


@dataclass(frozen=True)
class Moment:
    """As much as one cell says."""

    day: date | None = None
    minute: int | None = None  #: after midnight; 24:10 is 1450
    zone: tzinfo | None = None

    def on_day(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.zone) + timedelta(minutes=self.minute or 0)


@dataclass(frozen=True)
class Style:
    """How one table writes what could be read two ways."""

    month_first: bool = True  #: in 03/04/2024
    is_hhmm: bool = True  #: 730 is 07:30, and not minute 730


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").lower().split())


def time_zone(name: str) -> tzinfo:
    """A zone from its name in the tz database, or from an offset such as UTC-7."""
    offset = _OFFSET.fullmatch(_tidy(name).replace(" ", ""))
    try:
        if not offset or not name.strip():
            return ZoneInfo(name.strip())
        minutes = 60 * int(offset[2] or 0) + int(offset[3] or 0)
        return timezone(timedelta(minutes=-minutes if offset[1] == "-" else minutes)) if minutes else UTC
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise EvapdbError(f"{name!r} is not a time zone. Give a name such as America/Chicago, or UTC-6.") from error


def starts_with_date(text: str) -> bool:
    return bool(_DATE.match(_tidy(text)))


def month_comes_first(texts: Iterable[str]) -> bool:
    """Whether dates that end in the year begin with the month. Some date must settle it."""
    dates = [(match, text) for text in texts if (match := _DATE.match(_tidy(text))) and match["a"]]
    pairs = [
        (int(match["a"]), int(match["b"]), text)
        for match, text in dates
        if re.fullmatch(r"\d\d? \d+", f"{match['a']} {match['b']}")
    ]
    month_first, day_first = any(b > 12 for _, b, _ in pairs), any(a > 12 for a, _, _ in pairs)
    if month_first == day_first and (unclear := [text for a, b, text in pairs if a != b]):
        raise Unclear(unclear[0], "it is not clear which is the month. Write dates as 2024-05-31.")
    return month_first


def bare_times_are_hhmm(texts: Iterable[str], *, usually_minutes: bool = False) -> bool:
    """Whether whole numbers are clock times such as 0730, or minutes after midnight. Some value must settle it."""
    bare = [match[1] for text in texts if (match := _BARE.fullmatch(text.strip()))]
    cannot_be_clock = any(int(word) % 100 >= 60 for word in bare)
    is_padded = any(len(word) == 4 and word[0] == "0" for word in bare)
    if cannot_be_clock and is_padded:
        raise Unclear(next(word for word in bare if int(word) % 100 >= 60), "the minutes pass 59. Write it as 07:30.")
    if usually_minutes:
        return is_padded
    if bare and not (cannot_be_clock or is_padded or any(int(word) >= DAY_MINUTES + 60 for word in bare)):
        remedy = "Write times as 07:30, or add (hhmm) or (minutes) to the heading."
        raise Unclear(bare[0], f"it is not clear whether this is a clock time or minutes after midnight. {remedy}")
    return not cannot_be_clock


def _date(found: re.Match[str], month_first: bool) -> date:
    if found["compact"]:
        return date.fromisoformat(found["compact"])
    a, b, c = found["a"], found["b"], found["c"]
    if a.isalpha() or (month_first and len(a) < 3 and not b.isalpha()):
        month, day, year = a, b, c
    else:
        year, month, day = (a, b, c) if len(a) > 2 else (c, b, a)
    century = 0 if len(year) > 2 else 2000 if int(year) < 69 else 1900  # as POSIX has it
    return date(int(year) + century, _MONTHS.get(month[:3]) or int(month), int(day))


def _minute(clock: re.Match[str]) -> int:
    hour = int(clock["hour"])
    if hour > (12 if clock["half"] else 47) or not (clock["minute"] or clock["half"]):
        raise ValueError(clock[0])
    return (hour % 12 + 12 * (clock["half"] == "p") if clock["half"] else hour) * 60 + int(clock["minute"] or 0)


def parse_moment(text: str, style: Style = Style()) -> Moment:
    """A date, a clock time or both, with any zone. Seconds are dropped. Raises ValueError if it is none of these."""
    rest, day = _tidy(text), None
    if match := _DATE.match(rest):
        day, rest = _date(match, style.month_first), rest[match.end() :].lstrip("t, ")
    if not rest:
        return Moment(day)
    if bare := _BARE.fullmatch(rest):
        hours, minutes = divmod(int(bare[1]), 100)
        if (style.is_hhmm or day) and minutes >= 60:
            raise ValueError(text)
        return Moment(day, hours * 60 + minutes if style.is_hhmm or day else int(bare[1]))
    if not (clock := _CLOCK.fullmatch(rest)):
        raise ValueError(text)
    try:
        return Moment(day, _minute(clock), time_zone(clock["zone"]) if clock["zone"] else None)
    except EvapdbError as error:
        raise ValueError(text) from error
