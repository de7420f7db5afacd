"""Real dates: as a request gives them, and in words."""

import calendar
import re
from collections.abc import Iterable
from datetime import date, timedelta

from evapdb.errors import EvapdbError

ONE_DAY = timedelta(days=1)
_MAX_DATES = 40_000
_DATE = re.compile(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?")


def _year_first(text: str) -> str:
    """A date such as 7/14/2020 or 14/7/2020, if only one of its numbers can be the month."""
    if not (match := re.fullmatch(r"(\d\d?)/(\d\d?)/(\d{4})", text)):
        return text.replace("/", "-")
    month, day = sorted(map(int, match.groups()[:2]))
    if month != day <= 12:
        raise EvapdbError(f"In {text!r} it is not clear which is the month. Write it as {match[3]}-MM-DD.")
    return f"{match[3]}-{month}-{day}"


def _ends(text: str) -> tuple[date, date]:
    """The first and last date of a day, a month or a year."""
    match = _DATE.fullmatch(_year_first(text.strip()))
    if not match:
        raise ValueError(text)
    year, month, day = (int(group) if group else None for group in match.groups())
    assert year is not None
    if month is None:
        return date(year, 1, 1), date(year, 12, 31)
    if day is None:
        return date(year, month, 1), date(year, month, calendar.monthrange(year, month)[1])
    return date(year, month, day), date(year, month, day)


def dates_from(first: date, last: date) -> list[date]:
    return [first + ONE_DAY * count for count in range((last - first).days + 1)]


def parse_dates(spans: Iterable[str], flag: str = "--dates") -> list[date]:
    """The dates of such as ``2020-07-14:2020-07-20``, ``2020-07`` or ``2020``, in order."""
    found: set[date] = set()
    for span in spans:
        start, colon, end = span.partition(":")
        try:
            first, last = _ends(start)[0], _ends(end if colon else start)[1]
        except ValueError as error:
            raise EvapdbError(
                f"{flag} cannot be {span!r}. Give a date such as 2020-07-14, a range such as 2020-07-14:2020-07-20, "
                "or a month or a year such as 2020-07."
            ) from error
        if not 0 <= (last - first).days < _MAX_DATES or not 1800 < first.year <= last.year < 2200:
            raise EvapdbError(f"{flag} cannot be {span!r}. Put the earlier date first, and check the years.")
        found.update(dates_from(first, last))
    return sorted(found)


def stretches(dates: Iterable[date]) -> list[tuple[date, date]]:
    """The first and last of each run of dates."""
    result: list[tuple[date, date]] = []
    for day in sorted(set(dates)):
        first = result.pop()[0] if result and result[-1][1] + ONE_DAY == day else day
        result.append((first, day))
    return result


def as_spans(dates: Iterable[date]) -> tuple[str, ...]:
    """What ``parse_dates`` reads, and a run stores."""
    return tuple(str(first) if first == last else f"{first}:{last}" for first, last in stretches(dates))


def dates_in_words(dates: Iterable[date], most: int = 4) -> str:
    """Such as "2020-07-14 to 2020-07-20, 2020-08-01"."""
    spans = as_spans(dates)
    return ", ".join(span.replace(":", " to ") for span in spans[:most]) + (", ..." if len(spans) > most else "")
